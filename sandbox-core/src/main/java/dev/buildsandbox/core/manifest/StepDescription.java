package dev.buildsandbox.core.manifest;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.Exemptions;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Rule;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.isolation.Masks;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.UndeclaredFiles;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.trace.TraceCoverage;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Describes a step, and what came of it, without giving away a secret. */
public final class StepDescription {

  private final Resolution resolved;
  private final Keys keys;
  private final Settings settings;
  private final boolean hasDeclarations;
  private final List<String> shortcomings;

  public StepDescription(
      Resolution resolved,
      Keys keys,
      Settings settings,
      boolean hasDeclarations,
      List<String> shortcomings) {
    this.resolved = resolved;
    this.keys = keys;
    this.settings = settings;
    this.hasDeclarations = hasDeclarations;
    this.shortcomings = shortcomings;
  }

  public static @Nullable Pattern shownNames(Settings settings) {
    String regex = settings.text(Setting.SHOW_VALUES);
    return regex.isEmpty() ? null : Rule.regex(Setting.SHOW_VALUES.key(), regex);
  }

  public static boolean mayShow(Variable variable, @Nullable Pattern shown) {
    return variable.role() != Role.SECRET
        && (Base.isHarmless(variable.name())
            || (shown != null && shown.matcher(variable.name()).matches()));
  }

  /** The workspace's files among the used ones are inputs too. */
  public Manifest.Definition definition(String isolation, SortedMap<String, String> used) {
    Invocation command = resolved.invocation();
    List<String> words = new ArrayList<>(List.of(display(Value.of(command.name()))));
    for (String argument : command.arguments()) {
      words.add(display(Value.of(argument)));
    }
    return new Manifest.Definition(
        hasDeclarations,
        words,
        display(Value.of(command.workingDirectory().toString())),
        isolation,
        shortcomings,
        Words.label(resolved.placement().staging()),
        keys.fingerprint().settings(),
        resolved.environment().hidden(),
        inputsWith(used));
  }

  private List<Entry> inputsWith(SortedMap<String, String> used) {
    List<Entry> inputs = new ArrayList<>(resolved.inputs().keyed());
    for (Map.Entry<String, String> file : used.entrySet()) {
      FileState state =
          FileStates.isInWorkspace(file.getKey())
              ? FileState.parse(file.getValue())
              : FileState.ABSENT;
      if (state.isFile() && !state.value().isEmpty()) {
        inputs.add(
            Entry.file(
                file.getKey(),
                Digest.parse(state.value()),
                0,
                state.type() == FileState.Type.PROGRAM));
      }
    }
    if (inputs.size() > resolved.inputs().keyed().size()) {
      inputs.sort(Comparator.comparing(Entry::path));
    }
    return inputs;
  }

  /** The key is null while a part of the state is not known yet. */
  Manifest.Effects of(@Nullable Digest key, ObservedState state, StoredResult result)
      throws IOException {
    return effects(
        key,
        result.exitCode(),
        result.usage(),
        state,
        withoutParents(result.outputs()),
        result.produced().discarded(),
        new UndeclaredFiles(resolved).refresh(result.coverage()),
        result.exemptions());
  }

  Manifest.Effects ofDelivered(RunRecord run, StoredResult result) throws IOException {
    return of(
        run.rest().isPresent() ? null : run.state().key(keys.fingerprint()), run.state(), result);
  }

  /** A directory with the usual permissions goes without saying once something in it is listed. */
  private static List<Entry> withoutParents(List<Entry> outputs) {
    Set<String> parents = new HashSet<>();
    for (Entry output : outputs) {
      parents.add(RelativePaths.parentOf(output.path()));
    }
    List<Entry> listed = new ArrayList<>();
    for (Entry output : outputs) {
      if (!output.isDirectory() || output.mode() != 0 || !parents.contains(output.path())) {
        listed.add(output);
      }
    }
    return listed;
  }

  /** Outputs are listed only once they are published. */
  Manifest.Effects of(RunRecord run) throws IOException {
    ObservedState state = run.state();
    return effects(
        state.key(keys.fingerprint()),
        run.exit().exitCode(),
        run.exit().ledger().usage(),
        state,
        List.of(),
        run.produced().discarded(),
        run.coverage(),
        Exemptions.NONE);
  }

  public Manifest.Effects effects(
      @Nullable Digest key,
      @Nullable Integer exitCode,
      VariableUsage usage,
      ObservedState state,
      List<Entry> outputs,
      SortedSet<String> discarded,
      TraceCoverage coverage,
      Exemptions exemptions)
      throws IOException {
    Pattern shown = shownNames(settings);
    List<Manifest.VariableUse> variables = new ArrayList<>();
    for (Variable variable : resolved.environment().variables().values()) {
      variables.add(
          new Manifest.VariableUse(
              variable.name(),
              variable.source(),
              usage.evidenceInResultFor(variable.name()),
              variable.role(),
              variable.role() == Role.KEYED || variable.role().isKeyedOnEvidence()
                  ? keys.world().digestOf(variable)
                  : null,
              mayShow(variable, shown) ? display(variable.value()) : null,
              exemptions.keyedBecause().getOrDefault(variable.name(), "")));
    }
    SortedMap<String, String> tools = state.byName(Dependency.Section.TOOL);
    SortedMap<String, String> files = withoutCredentials(state.byName(Dependency.Section.FILE));
    for (Map.Entry<String, String> file : files.entrySet()) {
      FileState found = FileState.parse(file.getValue());
      if (found.isTool(file.getKey()) && !found.value().isEmpty()) {
        tools.put(file.getKey(), found.value());
      }
    }
    tools.putAll(keys.fingerprint().tools());
    tools.values().removeAll(Set.of(FileState.ABSENT.text()));
    return new Manifest.Effects(
        key,
        exitCode,
        variables,
        usage.missedAmong(resolved.environment().hidden()),
        tools,
        usage.isComplete() || coverage.gap().isEmpty(),
        usage.gap().orElse(""),
        usage.allReadBy().orElse(""),
        outputs,
        discarded,
        files,
        coverage,
        exemptions.network().orElse(""),
        exemptions.rules());
  }

  /** Where nothing masks a credential store, its digest would still let a guess be checked. */
  private SortedMap<String, String> withoutCredentials(SortedMap<String, String> files)
      throws IOException {
    if (files.isEmpty() || resolved.placement().isEnforced()) {
      return files;
    }

    for (Path mask : Masks.of(resolved.step(), settings, keys.world().host().home())) {
      String top = resolved.layout().portableName(mask);
      for (Map.Entry<String, String> file : files.subMap(top, top + "0").entrySet()) {
        FileState state = FileState.parse(file.getValue());
        if (state.isFile() && RelativePaths.isAtOrBelow(file.getKey(), top)) {
          file.setValue(new FileState(state.type(), "").text());
        }
      }
    }
    return files;
  }

  private String display(Value value) {
    return resolved.layout().display(resolved.secrets().mask(value));
  }
}
