package dev.buildsandbox.maven.surefire;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.files.Difference;
import org.junit.jupiter.api.Test;

class TestOutcomesTest {
  private static TestOutcomes run(String... tests) {
    TestOutcomes outcomes = new TestOutcomes();
    for (String test : tests) {
      outcomes.add(
          test.substring(test.indexOf(' ') + 1),
          Words.fromLabel(TestOutcomes.Ending.class, test.split(" ", 2)[0]));
    }
    return outcomes;
  }

  @Test
  void eachTestThatEndsOtherwiseIsNamed() {
    TestOutcomes second =
        run("failed A#a", "passed A#b", "failed A#c", "passed A#new", "passed A#same");
    second.passedOnRetry("A#c");

    assertThat(
            run("passed A#same", "passed A#a", "skipped A#b", "passed A#c", "passed A#gone")
                .differencesTo(second))
        .map(Difference::describe)
        .containsExactly(
            "A#a: passed, then failed",
            "A#b: skipped, then passed",
            "A#c: passed, then passed on a retry",
            "A#gone: passed, then did not run",
            "A#new: did not run, then passed");
  }

  @Test
  void aParameterThatIsNamedAnewInEachRunIsNoDifferenceUnlessItsTestEndsOtherwise() {
    TestOutcomes first = run("passed A#a[Cart@1f]", "passed A#a[Cart@2e]");

    assertThat(first.differencesTo(run("passed A#a[Cart@3d]", "passed A#a[Cart@4c]"))).isEmpty();
    assertThat(first.differencesTo(run("passed A#a[Cart@3d]", "skipped A#a[Cart@4c]")))
        .map(Difference::describe)
        .contains("A#a[Cart@4c]: did not run, then skipped");
  }
}
