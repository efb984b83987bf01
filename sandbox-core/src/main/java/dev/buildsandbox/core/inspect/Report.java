package dev.buildsandbox.core.inspect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.gson.Gson;
import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.manifest.ManifestJson;
import dev.buildsandbox.core.manifest.Outcome;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes {@code report.json} and a page that needs nothing but itself. */
public final class Report {

  /** Lists are cut for the page, which must stay quick. The JSON has all of them. */
  private static final int MAX_LISTED = 200;

  private static final int SCHEMA = 1;

  private final String project;
  private final List<Manifest> steps;
  private final List<UncachedExecution> uncached;

  public Report(String project, List<Manifest> steps, List<UncachedExecution> uncached) {
    this.project = project;
    this.steps = steps;
    this.uncached = uncached;
  }

  /** What {@code report.json} holds. Only the page has the totals. */
  record Content(
      int schema,
      String project,
      String created,
      List<ManifestJson> actions,
      List<UncachedExecution> uncached,
      @Nullable List<Totals> totals) {}

  /**
   * Why one step ran, in the words of the log. Also the lengths of its lists before they were cut,
   * and the directories of its files, each with their number.
   */
  record Totals(
      String why,
      String cause,
      int reasons,
      int inputs,
      int outputs,
      int discarded,
      int files,
      List<List<String>> directories) {
    static Totals of(Manifest step) {
      Manifest.Effects effects = step.effects();
      return new Totals(
          Reason.summarize(step.reasons()),
          causeOf(step),
          step.reasons().size(),
          step.definition() == null ? 0 : step.definition().inputs().size(),
          effects.outputs().size(),
          effects.discarded().size(),
          effects.files().size(),
          FileSummary.byDirectory(effects.files().keySet()).stream()
              .limit(MAX_LISTED)
              .map(group -> List.of(group.getKey(), Words.count(group.getValue(), "path")))
              .toList());
    }
  }

  /** The one cause that a step which ran is counted under. Empty for a hit. */
  private static String causeOf(Manifest step) {
    if (step.outcome() != Outcome.EXECUTED) {
      return step.outcome() == Outcome.FAILED ? "it failed" : "";
    }
    if (!step.notCachedBecause().isEmpty()) {
      return "not cached: " + Words.firstSentence(step.notCachedBecause());
    }
    return Reason.leading(step.reasons()).orElse(Reason.of(Reason.Kind.FIRST_RUN)).describe();
  }

  /** Returns the page. */
  public Path write(Path directory) throws IOException {
    Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    ManifestFiles.writeJson(
        new Content(
            SCHEMA,
            project,
            now.toString(),
            steps.stream().map(ManifestJson::of).toList(),
            uncached,
            null),
        directory.resolve("report.json"));
    String style = resource("report.css");
    String script = resource("report.js");
    Map<String, String> parts =
        Map.of(
            "style",
            style,
            "script",
            script,
            "data",
            pageData(now),
            "policy",
            "default-src 'none'; style-src " + hashOf(style) + "; script-src " + hashOf(script));
    String page =
        Pattern.compile("\\{\\{(\\w+)}}")
            .matcher(resource("report.html"))
            .replaceAll(
                found -> Matcher.quoteReplacement(requireNonNull(parts.get(found.group(1)))));
    AtomicFiles.write(directory.resolve("index.html"), out -> out.write(page.getBytes(UTF_8)));
    return directory.resolve("index.html");
  }

  /** Gson escapes every '<', so no text of a user's can end the script element. */
  private String pageData(Instant now) {
    return new Gson()
        .toJson(
            new Content(
                SCHEMA,
                project,
                now.toString(),
                steps.stream().map(step -> ManifestJson.of(step, MAX_LISTED)).toList(),
                uncached,
                steps.stream().map(Totals::of).toList()));
  }

  private static String hashOf(String text) {
    return "'sha256-"
        + Base64.getEncoder().encodeToString(Digest.newSha256().digest(text.getBytes(UTF_8)))
        + "'";
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Report.class.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), UTF_8).replace("\r", "");
    }
  }
}
