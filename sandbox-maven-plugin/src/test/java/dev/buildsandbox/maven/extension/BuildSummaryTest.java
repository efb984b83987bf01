package dev.buildsandbox.maven.extension;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.maven.project.StepRow;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BuildSummaryTest {
  private static StepRow row(
      int module, String outcome, long millis, String reasons, String whyNotCached) {
    return new StepRow(
        "g:m" + module + ":default-test",
        outcome,
        millis,
        outcome.equals("executed") ? 0 : 1000,
        reasons,
        "none",
        whyNotCached,
        false,
        "");
  }

  private static List<String> summaryOf(IntFunction<StepRow> rows) {
    return BuildSummary.lines(
        IntStream.range(0, 300).mapToObj(rows).toList(), List.of(), Set.of(), List.of());
  }

  @Test
  void aBuildOfHitsHasThreeLinesAndEndsWithWhatWasSaved() {
    assertThat(summaryOf(module -> row(module, "from-cache", 10, "first run", "")))
        .containsExactly(
            "Outcomes", "  from-cache  300  3.0 s", "Sandbox: 300 steps in 3.0 s, 5 min 0 s saved");
  }

  @Test
  void stepsWithOneCauseShareALineThatNamesTheSlowest() {
    assertThat(
            summaryOf(
                module ->
                    row(
                        module,
                        "executed",
                        module,
                        "first run",
                        module < 3 ? "it left java running. Stop it" : "")))
        .hasSize(7)
        .contains(
            "  m299:default-test and 299 more  44.9 s  first run",
            "  m2:default-test and 2 more  3 ms  it left java running",
            "  executed  300  44.9 s  297 results stored");
  }

  @Test
  void onlyTheCostliestCausesAreListed() {
    assertThat(
            summaryOf(
                module -> row(module, "executed", module, "input " + module + " changed", "")))
        .hasSize(10)
        .element(1)
        .asString()
        .endsWith("input 299 changed");
  }
}
