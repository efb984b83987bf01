package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Shell;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** sandbox.recheck on real tests. */
@Tag("release")
class RecheckIT {
  @TempDir Path temp;

  /** The clock is the time of a file, which no key holds either. */
  @ParameterizedTest
  @ValueSource(strings = {"3.0.0", "3.6.0"})
  void aPassThatHasGoneStaleByTheClockIsCaughtAndWithdrawn(String surefire) {
    Shell.run(temp, "touch -d tomorrow expiry");
    UserProject first =
        TestedProject.withTest(
                temp,
                "assertTrue(System.currentTimeMillis() < new java.io.File(\"%s/expiry\").lastModified());"
                    .formatted(temp))
            .write("pom.xml", TestedProject.pom("app", "", "").replace("3.5.4", surefire))
            .write(
                "src/test/java/TwoTest.java",
                TestedProject.test(
                    "TwoTest",
                    "Files.writeString(Path.of(\"target/chance\"), \"\" + Math.random());"));
    first.succeeds("test");
    String[] gate = {
      "test",
      "sandbox:check",
      "-Dsandbox.recheck=true",
      "-Dsandbox.check.failOnRecheckDifference=true",
      "-Dmaven.test.failure.ignore"
    };
    assertThat(first.succeeds(gate))
        .contains("1 rechecked, 0 differed")
        .doesNotContain(TestedProject.NOT_RUN);

    Shell.run(temp, "touch -d yesterday expiry");
    UserProject second = first.nextJob(temp, "second");

    assertThat(second.fails(gate))
        .contains(
            "default-test: it would have been from-cache",
            "1 rechecked, 1 differed",
            "sandbox.recheck found");
    assertThat(second.manifest("default-test").recheck().inWords())
        .containsExactly("OneTest#test: passed, then failed");
    assertThat(first.fails("test")).contains("its stored result was withdrawn");
  }

  @Test
  void testsThatNowRunOutOfTimeWithdrawTheirPass() {
    Shell.run(temp, "touch -d tomorrow expiry");
    UserProject project =
        TestedProject.withTest(
            temp,
            "if (System.currentTimeMillis() > new java.io.File(\"%s/expiry\").lastModified()) Thread.sleep(12_000);"
                .formatted(temp));
    project.succeeds("test", "-Dsurefire.timeout=8");
    Shell.run(temp, "touch -d yesterday expiry");

    assertThat(
            project
                .nextJob(temp, "second")
                .fails("test", "-Dsurefire.timeout=8", "-Dsandbox.recheck=true"))
        .contains("1 rechecked, 1 differed", "its earlier result is withdrawn");
  }
}
