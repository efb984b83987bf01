package dev.buildsandbox.maven.extension;

import dev.buildsandbox.core.base.Table;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.inspect.UncachedExecution;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.remote.Remotes;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.maven.console.Colours;
import dev.buildsandbox.maven.project.BuildState;
import dev.buildsandbox.maven.project.StepRow;
import dev.buildsandbox.maven.stamps.JoinedOffers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Set;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The lines at the end of a build: why steps ran, what is not cached, and last what was saved. */
final class BuildSummary {
  private static final int MAX_CAUSES = 5;

  /** Something that took time, and why. */
  private record Cost(StepId step, long millis, String cause) {}

  private BuildSummary() {}

  /** The topics are those of the warnings, and the offers those of {@link BuildState#advice}. */
  static List<String> lines(
      List<StepRow> steps,
      List<UncachedExecution> uncached,
      Set<String> topics,
      List<String> offers) {
    List<String> lines = new ArrayList<>();
    section(
        lines,
        "Why steps ran",
        byCause(
            steps.stream()
                .filter(step -> hasRun(step) && !step.wasRechecked())
                .map(
                    step ->
                        new Cost(
                            step.id(),
                            step.millis(),
                            step.cause().isEmpty() ? step.outcome() : step.cause()))));
    section(lines, "Not cached", notCached(steps, uncached));
    if (offers.size() > 1) {
      section(
          lines,
          "To ignore the stamps of all these tests, put this into .mvn/sandbox.properties",
          JoinedOffers.of(offers).stream().map(line -> "  " + line).toList());
    }
    lines.addAll(rechecked(steps));
    section(lines, "Outcomes", outcomes(steps, topics));
    lines.add(
        Colours.strong(
            "Sandbox: "
                + Words.count(steps.size(), "step")
                + " in "
                + total(steps, StepRow::millis)
                + ", "
                + total(steps, StepRow::savedMillis)
                + " saved"));
    return lines;
  }

  private static void section(List<String> lines, String title, List<String> body) {
    if (!body.isEmpty()) {
      lines.add(Colours.strong(title));
      lines.addAll(body);
    }
  }

  private static List<String> outcomes(List<StepRow> steps, Set<String> topics) {
    Table table = new Table();
    List<String> labels = new ArrayList<>();
    for (Outcome outcome :
        List.of(
            Outcome.FAILED,
            Outcome.EXECUTED,
            Outcome.FROM_REMOTE,
            Outcome.FROM_CACHE,
            Outcome.UP_TO_DATE,
            Outcome.SKIPPED)) {
      List<StepRow> rows = steps.stream().filter(step -> step.is(outcome)).toList();
      if (!rows.isEmpty()) {
        long stored = rows.stream().filter(step -> step.whyNotCached().isEmpty()).count();
        labels.add(Words.label(outcome));
        table.add(
            Words.label(outcome),
            Integer.toString(rows.size()),
            total(rows, StepRow::millis),
            outcome == Outcome.EXECUTED ? Words.count(stored, "result") + " stored" : "");
      }
    }
    List<String> lines = new ArrayList<>();
    for (int i = 0; i < labels.size(); i++) {
      lines.add(Colours.outcome(table.lines().get(i), labels.get(i)));
    }
    long remote =
        steps.stream().filter(step -> step.isolation().equals("remote") && hasRun(step)).count();
    if (remote > 0) {
      lines.add("  " + remote + " ran on the remote executor");
    }
    topics.stream()
        .filter(topic -> topic.startsWith(Remotes.GIVEN_UP))
        .sorted()
        .forEach(topic -> lines.add("  " + topic));
    return lines;
  }

  private static List<String> notCached(List<StepRow> steps, List<UncachedExecution> uncached) {
    List<String> lines =
        byCause(
            Stream.concat(
                    uncached.stream()
                        .map(
                            other ->
                                new Cost(
                                    StepId.parse(other.action()),
                                    other.durationMillis(),
                                    other.notCachedBecause())),
                    steps.stream()
                        .filter(step -> !step.whyNotCached().isEmpty())
                        .map(step -> new Cost(step.id(), step.millis(), step.whyNotCached())))
                .map(cost -> new Cost(cost.step, cost.millis, Words.firstSentence(cost.cause))));
    // A reason of several lines ends in what to paste.
    uncached.stream()
        .map(UncachedExecution::notCachedBecause)
        .filter(why -> why.contains("\n"))
        .distinct()
        .forEach(
            why ->
                why.substring(why.indexOf(". ") + 2)
                    .lines()
                    .forEach(line -> lines.add("  " + line)));
    return lines;
  }

  /** One line for each cause, the costliest first. It names the slowest of its steps. */
  private static List<String> byCause(Stream<Cost> costs) {
    List<List<Cost>> groups =
        costs
            .sorted(Comparator.comparingLong(cost -> -cost.millis))
            .collect(Collectors.groupingBy(Cost::cause, LinkedHashMap::new, Collectors.toList()))
            .values()
            .stream()
            .sorted(
                Comparator.comparingLong(group -> -group.stream().mapToLong(Cost::millis).sum()))
            .toList();
    Table table = new Table();
    for (List<Cost> group : groups.subList(0, Math.min(MAX_CAUSES, groups.size()))) {
      table.add(
          Words.some(group.stream().map(cost -> cost.step.shortName()).toList(), 1),
          total(group, Cost::millis),
          group.get(0).cause);
    }
    List<String> lines = new ArrayList<>(table.lines());
    if (groups.size() > MAX_CAUSES) {
      lines.add(
          "  and "
              + Words.count(groups.size() - MAX_CAUSES, "more cause")
              + "; mvn sandbox:report shows all");
    }
    return lines;
  }

  private static List<String> rechecked(List<StepRow> steps) {
    List<StepRow> rows = steps.stream().filter(StepRow::wasRechecked).toList();
    Table differing = new Table();
    rows.stream()
        .filter(row -> !row.differences().isEmpty())
        .forEach(row -> differing.add(row.id().shortName(), row.differences()));
    List<String> lines = new ArrayList<>(differing.lines());
    if (!rows.isEmpty()) {
      lines.add(0, Colours.strong(rows.size() + " rechecked, " + lines.size() + " differed"));
    }
    return lines;
  }

  private static boolean hasRun(StepRow step) {
    return step.is(Outcome.EXECUTED) || step.is(Outcome.FAILED);
  }

  private static <T> String total(List<T> rows, ToLongFunction<T> millis) {
    return Words.duration(rows.stream().mapToLong(millis).sum());
  }
}
