package dev.buildsandbox.maven.extension;

import dev.buildsandbox.core.base.Table;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.remote.Remotes;
import dev.buildsandbox.maven.console.Colours;
import dev.buildsandbox.maven.project.BuildState;
import dev.buildsandbox.maven.stamps.JoinedOffers;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** The table at the end of a build: steps by outcome, the time saved, and why any ran. */
final class BuildSummary {
  private static final int MAX_REASONS = 12;

  private BuildSummary() {}

  /**
   * The rows are those of {@link BuildState#results} and {@link BuildState#passedOver}, the topics
   * those of the warnings, and the offers those of {@link BuildState#advice}.
   */
  static List<String> lines(
      List<List<String>> results,
      List<List<String>> passedOver,
      Set<String> topics,
      List<String> offers) {
    List<String> lines =
        new ArrayList<>(
            List.of(
                Colours.strong(
                    "Sandbox: "
                        + Words.count(results.size(), "step")
                        + " in "
                        + total(results, 2)
                        + ", "
                        + total(results, 3)
                        + " saved")));
    Table table = new Table();
    List<String> outcomes = new ArrayList<>();
    List<List<String>> explained = new ArrayList<>();
    for (Outcome outcome :
        List.of(
            Outcome.FAILED,
            Outcome.EXECUTED,
            Outcome.FROM_REMOTE,
            Outcome.FROM_CACHE,
            Outcome.UP_TO_DATE,
            Outcome.SKIPPED)) {
      List<List<String>> rows =
          results.stream().filter(row -> row.get(1).equals(Words.label(outcome))).toList();
      if (!rows.isEmpty()) {
        outcomes.add(Words.label(outcome));
        table.add(Words.label(outcome), Integer.toString(rows.size()), total(rows, 2));
      }
      if (outcome == Outcome.FAILED || outcome == Outcome.EXECUTED) {
        rows.stream().filter(row -> !wasRechecked(row)).forEach(explained::add);
      }
    }
    for (int i = 0; i < outcomes.size(); i++) {
      lines.add(Colours.outcome(table.lines().get(i), outcomes.get(i)));
    }
    long remote =
        results.stream()
            .filter(
                row ->
                    row.get(5).equals("remote") && (wasRechecked(row) || explained.contains(row)))
            .count();
    if (remote > 0) {
      lines.add("  " + remote + " ran on the remote executor");
    }
    topics.stream()
        .filter(topic -> topic.startsWith(Remotes.GIVEN_UP))
        .sorted()
        .forEach(topic -> lines.add("  " + topic));
    Table reasons = new Table();
    explained.stream()
        .limit(MAX_REASONS)
        .forEach(row -> reasons.add(nameOf(row), row.get(4).isEmpty() ? row.get(1) : row.get(4)));
    if (!explained.isEmpty()) {
      lines.add(Colours.strong("Why they ran"));
    }
    lines.addAll(reasons.lines());
    if (explained.size() > MAX_REASONS) {
      lines.add("  and " + (explained.size() - MAX_REASONS) + " more; see sandbox:report");
    }
    lines.addAll(uncached(explained, passedOver));
    if (offers.size() > 1) {
      lines.add(
          Colours.strong(
              "To ignore the stamps of all these tests, put this into .mvn/sandbox.properties"));
      JoinedOffers.of(offers).forEach(line -> lines.add("  " + line));
    }
    lines.addAll(rechecked(results));
    return lines;
  }

  /** The slowest come first. An earlier release in the same build gives no reason. */
  private static List<String> uncached(List<List<String>> steps, List<List<String>> passedOver) {
    Table table = new Table();
    Stream.concat(
            passedOver.stream(),
            steps.stream()
                .filter(row -> row.size() > 6 && !row.get(6).isEmpty())
                .map(row -> List.of(row.get(0), row.get(2), row.get(6))))
        .sorted(Comparator.comparingLong(row -> -Long.parseLong(row.get(1))))
        .forEach(
            row -> table.add(nameOf(row), total(List.of(row), 1), row.get(2).split("\\. ", 2)[0]));
    List<String> lines = new ArrayList<>(table.lines());
    if (!lines.isEmpty()) {
      lines.add(0, Colours.strong("Not cached"));
    }
    // A reason of several lines ends in what to paste.
    passedOver.stream()
        .map(row -> row.get(2))
        .filter(why -> why.contains("\n"))
        .distinct()
        .forEach(
            why ->
                why.substring(why.indexOf(". ") + 2)
                    .lines()
                    .forEach(line -> lines.add("  " + line)));
    return lines;
  }

  private static List<String> rechecked(List<List<String>> results) {
    List<List<String>> rows = results.stream().filter(BuildSummary::wasRechecked).toList();
    Table differing = new Table();
    rows.stream()
        .filter(row -> !row.get(8).isEmpty())
        .forEach(row -> differing.add(nameOf(row), row.get(8)));
    List<String> lines = new ArrayList<>(differing.lines());
    if (!rows.isEmpty()) {
      lines.add(0, Colours.strong(rows.size() + " rechecked, " + lines.size() + " differed"));
    }
    return lines;
  }

  private static boolean wasRechecked(List<String> row) {
    return row.size() > 8 && !row.get(7).isEmpty();
  }

  private static String total(List<List<String>> rows, int column) {
    return Words.duration(rows.stream().mapToLong(row -> Long.parseLong(row.get(column))).sum());
  }

  /** The step's name without its group. */
  private static String nameOf(List<String> row) {
    return row.get(0).substring(row.get(0).indexOf(':') + 1);
  }
}
