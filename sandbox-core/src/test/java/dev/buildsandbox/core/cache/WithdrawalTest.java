package dev.buildsandbox.core.cache;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * A result that a run has refuted is never used again. The command fails for a cause that no key
 * holds.
 */
class WithdrawalTest {
  @TempDir Path temp;

  private Project checkout(String name, boolean isDeclared) {
    Project project = new Project(temp, name);
    String script =
        "[ ! -e '%s' ]; mkdir -p target/out; [ -e target/out/a ] || echo a > target/out/a"
            .formatted(temp.resolve("runs/broken"));
    return isDeclared ? project.script(script) : project.inferred(script);
  }

  private void refute(Project project) {
    project.write("../runs/broken", "").settings.put("sandbox.force", "true");
    project.expect(FAILED);
    project.settings.remove("sandbox.force");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aJobThatKeptOnlyTheCacheRunsUntilARunPassesAgain(boolean isDeclared) {
    Project first = checkout("first", isDeclared);
    first.expect(EXECUTED);
    // Without declarations, this gives a second result: that of a run which finds its own file.
    first.settings.put("sandbox.force", "true");
    first.expect(EXECUTED);
    refute(first);
    assertThat(first.console.messages()).contains("its earlier result is withdrawn");
    first.sh("rm -rf ../home/actions");

    checkout("second", isDeclared).expect(FAILED, "withdrawn");

    first.sh("rm ../runs/broken");
    checkout("third", isDeclared).expect(EXECUTED, "withdrawn");
    checkout("fourth", isDeclared).expect(FROM_CACHE);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anotherCheckoutIsNoLongerUpToDate(boolean isDeclared) {
    Project first = checkout("first", isDeclared);
    Project other = checkout("other", isDeclared);
    first.expect(EXECUTED);
    other.expect(FROM_CACHE);
    Shell.await("a receipt", () -> other.expect(UP_TO_DATE) != null && other.wasVouchedFor);

    refute(first);

    other.expect(FAILED, "withdrawn");
  }

  @Test
  void aFailureWithOtherInputsWithdrawsNothing() {
    Project project = checkout("first", true);
    project.expect(EXECUTED);
    refute(project.write("src/in.txt", "two"));

    checkout("second", true).expect(FROM_CACHE);
  }

  @Test
  void aForcedRunThatTimesOutRefutesTheResult() {
    Project project =
        new Project(temp)
            .script(
                "[ ! -e '%s' ] || sleep 60; echo > target/out/a"
                    .formatted(temp.resolve("runs/broken")));
    project.expect(EXECUTED);
    project.timeout = 200;
    refute(project);
    project.sh("rm -rf ../runs/broken ../home/actions");
    project.timeout = 0;

    project.expect(EXECUTED, "withdrawn");
  }
}
