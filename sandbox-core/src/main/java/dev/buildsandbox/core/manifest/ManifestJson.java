package dev.buildsandbox.core.manifest;

import static dev.buildsandbox.core.base.Json.orNone;
import static dev.buildsandbox.core.base.Json.required;
import static java.util.Objects.requireNonNullElse;

import com.google.gson.stream.JsonWriter;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Source;
import dev.buildsandbox.core.files.Difference;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.TraceCoverage;
import java.io.IOException;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A {@link Manifest} as its file has it. The fields are those of docs/manifest.schema.json, in the
 * order in which they are written, and null stands for one that is left out. Gson writes and reads
 * these records.
 */
public record ManifestJson(
    @Nullable Integer schema,
    @Nullable String action,
    @Nullable String key,
    @Nullable String outcome,
    @Nullable Boolean unfinished,
    @Nullable String error,
    @Nullable String notCachedBecause,
    @Nullable String networkExcusedBecause,
    @Nullable List<ReasonItem> reasons,
    @Nullable RecheckJson recheck,
    @Nullable List<String> command,
    @Nullable Integer exitCode,
    @Nullable Long durationMillis,
    long savedMillis,
    @Nullable Boolean declared,
    @Nullable String workingDirectory,
    @Nullable String isolation,
    @Nullable List<String> isolationShortcomings,
    @Nullable String staging,
    @Nullable Map<String, String> settings,
    @Nullable List<VariableItem> environment,
    @Nullable String assumedBecause,
    @Nullable String allReadBy,
    @Nullable List<String> hidden,
    @Nullable List<String> missed,
    @Nullable List<ToolItem> tools,
    boolean toolsComplete,
    @Nullable List<EntryItem> inputs,
    @Nullable List<EntryItem> outputs,
    @Nullable List<String> discarded,
    @Nullable List<String> undeclared,
    @Nullable List<String> rules,
    @Nullable Boolean filesComplete,
    @Nullable String filesIncompleteBecause,
    @Nullable List<FileItem> files) {

  private static final int MAX_UNFINISHED_ITEMS = 100;

  /** An item of a list. It is written on one line, which is what suits diff. */
  interface Item {}

  /** An item of which a list may have 100,000, too many for Gson's reflection. */
  interface BulkItem extends Item {
    /** Writes the fields in their order. Gson leaves out those that are null. */
    void writeFields(JsonWriter out) throws IOException;
  }

  record ReasonItem(@Nullable String kind, @Nullable String name, @Nullable String because)
      implements Item {
    static ReasonItem of(Reason reason) {
      return new ReasonItem(
          Words.label(reason.kind()), unlessEmpty(reason.name()), unlessEmpty(reason.because()));
    }

    Reason toReason() {
      return new Reason(constant(Reason.Kind.class, kind), orEmpty(name), orEmpty(because));
    }
  }

  record RecheckJson(
      @Nullable String insteadOf, boolean withdrawn, @Nullable List<DifferenceItem> differences) {
    static RecheckJson of(Manifest.Rechecked recheck, int limit) {
      return new RecheckJson(
          Words.label(recheck.insteadOf()),
          recheck.withdrawn(),
          map(
              recheck.differences(),
              limit,
              found -> new DifferenceItem(found.subject(), found.change())));
    }

    Manifest.Rechecked toRechecked() {
      return new Manifest.Rechecked(
          constant(Outcome.class, insteadOf),
          map(differences, item -> new Difference(required(item.subject), required(item.change))),
          withdrawn);
    }
  }

  record DifferenceItem(@Nullable String subject, @Nullable String change) implements Item {}

  record VariableItem(
      @Nullable String name,
      @Nullable String source,
      boolean consumed,
      @Nullable String evidence,
      @Nullable String role,
      @Nullable String keyedOnEvidence,
      @Nullable String keyedBecause,
      @Nullable String digest,
      @Nullable String value)
      implements Item {
    static VariableItem of(Manifest.VariableUse variable) {
      String role = variable.role() == Role.KEYED ? null : Words.label(variable.role());
      boolean needsEvidence = variable.role().isKeyedOnEvidence();
      return new VariableItem(
          variable.name(),
          Words.label(variable.source()),
          variable.consumed(),
          Words.label(variable.evidence()),
          needsEvidence ? null : role,
          needsEvidence ? role : null,
          unlessEmpty(variable.keyedBecause()),
          unlessEmpty(variable.digest()),
          variable.value());
    }

    Manifest.VariableUse toVariable() {
      String label = role != null ? role : keyedOnEvidence;
      return new Manifest.VariableUse(
          required(name),
          constant(Source.class, source),
          constant(Evidence.class, evidence),
          label == null ? Role.KEYED : constant(Role.class, label),
          digest == null ? null : Digest.parse(digest),
          value,
          orEmpty(keyedBecause));
    }
  }

  record ToolItem(@Nullable String path, @Nullable String digest) implements Item {}

  record EntryItem(
      @Nullable String path,
      @Nullable String digest,
      @Nullable String type,
      @Nullable Boolean executable,
      @Nullable String mode,
      @Nullable String link)
      implements BulkItem {
    @Override
    public void writeFields(JsonWriter out) throws IOException {
      out.name("path").value(path).name("digest").value(digest).name("type").value(type);
      out.name("executable").value(executable).name("mode").value(mode).name("link").value(link);
    }

    static EntryItem of(Entry entry) {
      return new EntryItem(
          entry.path(),
          entry.digest().toString(),
          entry.isFile() ? null : Words.label(entry.kind()),
          entry.executable() ? Boolean.TRUE : null,
          octal(entry.mode()),
          unlessEmpty(entry.link()));
    }

    Entry toEntry() {
      return new Entry(
          required(path),
          type == null ? Entry.Kind.FILE : constant(Entry.Kind.class, type),
          Digest.parse(required(digest)),
          0,
          Boolean.TRUE.equals(executable),
          false,
          orEmpty(link),
          fromOctal(mode),
          0);
    }
  }

  record FileItem(
      @Nullable String path,
      @Nullable String type,
      @Nullable String digest,
      @Nullable String link,
      @Nullable String mode)
      implements BulkItem {
    @Override
    public void writeFields(JsonWriter out) throws IOException {
      out.name("path").value(path).name("type").value(type).name("digest").value(digest);
      out.name("link").value(link).name("mode").value(mode);
    }

    static FileItem of(Map.Entry<String, String> file) {
      FileState state = FileState.parse(file.getValue());
      boolean isLink = state.type() == FileState.Type.LINK;
      String value = unlessEmpty(state.value());
      return new FileItem(
          file.getKey(),
          state.type().label(),
          isLink ? null : value,
          isLink ? value : null,
          octal(state.mode()));
    }

    FileState toState() {
      return new FileState(
          constant(FileState.Type.class, type),
          link != null ? link : orEmpty(digest),
          fromOctal(mode));
    }
  }

  public static ManifestJson of(Manifest manifest) {
    return of(manifest, manifest.isUnfinished() ? MAX_UNFINISHED_ITEMS : Integer.MAX_VALUE);
  }

  /**
   * With a limit, the long lists are cut to it, and the hidden names and the files are left out.
   */
  public static ManifestJson of(Manifest manifest, int limit) {
    Manifest.Definition asked = manifest.definition();
    Manifest.Effects effects = manifest.effects();
    boolean isWhole = limit == Integer.MAX_VALUE;
    return new ManifestJson(
        Manifest.SCHEMA,
        manifest.step(),
        unlessEmpty(effects.key()),
        Words.label(manifest.outcome()),
        manifest.isUnfinished() ? Boolean.TRUE : null,
        unlessEmpty(manifest.error()),
        unlessEmpty(manifest.notCachedBecause()),
        unlessEmpty(effects.networkExcusedBecause()),
        map(manifest.reasons(), limit, ReasonItem::of),
        manifest.recheck() == null ? null : RecheckJson.of(manifest.recheck(), limit),
        asked == null ? List.of() : asked.command(),
        effects.exitCode(),
        manifest.durationMillis(),
        manifest.savedMillis(),
        asked == null ? null : asked.declared(),
        asked == null ? null : asked.workingDirectory(),
        asked == null ? null : asked.isolation(),
        asked == null || asked.shortcomings().isEmpty() ? null : asked.shortcomings(),
        asked == null ? null : asked.staging(),
        asked == null ? null : asked.settings(),
        map(effects.environment(), VariableItem::of),
        unlessEmpty(effects.assumedBecause()),
        unlessEmpty(effects.allReadBy()),
        asked != null && isWhole ? List.copyOf(asked.hidden()) : List.of(),
        List.copyOf(effects.missed()),
        map(effects.tools().entrySet(), tool -> new ToolItem(tool.getKey(), tool.getValue())),
        effects.toolsComplete(),
        asked == null ? List.of() : map(asked.inputs(), limit, EntryItem::of),
        map(effects.outputs(), limit, EntryItem::of),
        map(effects.discarded(), limit, Function.identity()),
        List.copyOf(effects.coverage().undeclared()),
        List.copyOf(effects.rules()),
        effects.coverage().gap().isEmpty(),
        unlessEmpty(effects.coverage().gap().orElse(null)),
        isWhole ? map(effects.files().entrySet(), FileItem::of) : List.of());
  }

  /** Throws an {@link IllegalArgumentException} if a field is missing or has an unknown value. */
  Manifest toManifest() {
    return new Manifest(
        required(action),
        constant(Outcome.class, outcome),
        map(reasons, ReasonItem::toReason),
        required(durationMillis),
        savedMillis,
        orEmpty(error),
        orEmpty(notCachedBecause),
        recheck == null ? null : recheck.toRechecked(),
        isolation == null ? null : toDefinition(isolation),
        toEffects());
  }

  private Manifest.Definition toDefinition(String level) {
    SortedMap<String, String> sorted = new TreeMap<>();
    requireNonNullElse(settings, Map.<String, String>of())
        .forEach((name, value) -> sorted.put(name, required(value)));
    return new Manifest.Definition(
        Boolean.TRUE.equals(declared),
        map(command, Function.identity()),
        requireNonNullElse(workingDirectory, "."),
        level,
        map(isolationShortcomings, Function.identity()),
        required(staging),
        sorted,
        names(hidden),
        map(inputs, EntryItem::toEntry));
  }

  private Manifest.Effects toEffects() {
    SortedMap<String, String> digests = new TreeMap<>();
    for (ToolItem tool : orNone(tools)) {
      digests.put(required(required(tool).path), required(tool.digest));
    }
    SortedMap<String, String> states = new TreeMap<>();
    for (FileItem file : orNone(files)) {
      states.put(required(required(file).path), file.toState().text());
    }
    TraceCoverage coverage =
        filesComplete == null
            ? TraceCoverage.OF_EARLIER_RELEASE
            : new TraceCoverage(
                filesComplete ? Optional.empty() : Optional.of(orEmpty(filesIncompleteBecause)),
                names(undeclared));
    return new Manifest.Effects(
        key == null ? null : Digest.parse(key),
        exitCode,
        map(environment, VariableItem::toVariable),
        names(missed),
        digests,
        toolsComplete,
        orEmpty(assumedBecause),
        orEmpty(allReadBy),
        map(outputs, EntryItem::toEntry),
        names(discarded),
        states,
        coverage,
        orEmpty(networkExcusedBecause),
        names(rules));
  }

  private static <A, B> List<B> map(@Nullable Collection<A> items, Function<A, B> convert) {
    return map(items, Integer.MAX_VALUE, convert);
  }

  private static <A, B> List<B> map(
      @Nullable Collection<A> items, int limit, Function<A, B> convert) {
    return items == null
        ? List.of()
        : items.stream().limit(limit).map(item -> convert.apply(required(item))).toList();
  }

  private static SortedSet<String> names(@Nullable List<String> items) {
    return new TreeSet<>(map(items, Function.identity()));
  }

  private static <E extends Enum<E>> E constant(Class<E> type, @Nullable String label) {
    return Words.fromLabel(type, required(label));
  }

  private static @Nullable String unlessEmpty(@Nullable Object value) {
    return value == null || value.toString().isEmpty() ? null : value.toString();
  }

  private static String orEmpty(@Nullable String text) {
    return requireNonNullElse(text, "");
  }

  private static @Nullable String octal(int mode) {
    return mode == 0 ? null : "0" + Integer.toOctalString(mode);
  }

  private static int fromOctal(@Nullable String mode) {
    return mode == null ? 0 : Integer.parseInt(mode, 8);
  }
}
