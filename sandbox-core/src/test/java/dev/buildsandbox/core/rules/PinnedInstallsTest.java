package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PinnedInstallsTest {
  @TempDir Path temp;

  private Project installing(String commandLine) {
    return MadeUpWork.observed(
            temp,
            trace -> {
              trace.read("package-lock.json");
              trace.connect("127.0.0.1:4873", commandLine);
            })
        .write("package-lock.json", "one");
  }

  @Test
  void anInstallFromALockFileIsCached() throws IOException {
    Project project = installing("npm ci");
    project.expectRelianceOn("pinned-installs", EXECUTED);

    project.expect(UP_TO_DATE);
    project.write("package-lock.json", "two").expect(EXECUTED);
  }

  @Test
  void anInstallThatMayUpdateItIsNot() throws IOException {
    Project project = installing("npm install");

    assertThat(project.expect(EXECUTED).notCachedBecause()).contains("reached the network");
  }

  @ParameterizedTest
  @CsvSource({
    "/my tools/node /my tools/pnpm.cjs install --frozen-lockfile, pnpm-lock.yaml, true",
    "/my tools/node /my tools/yarn.js --immutable, yarn.lock, true",
    "node /usr/bin/corepack pnpm install --frozen-lockfile, pnpm-lock.yaml, true",
    "/usr/bin/bun ci, bun.lock, true",
    "bun install --frozen-lockfile, bun.lockb, true",
    "bun install, bun.lock, false",
    "bun ci, yarn.lock, false",
    "node fetch.js pnpm install --frozen-lockfile, pnpm-lock.yaml, false"
  })
  void soAreThoseOfOtherInstallers(String commandLine, String lockFile, boolean isPinned)
      throws IOException {
    Project project =
        MadeUpWork.observed(
                temp,
                trace -> {
                  trace.read(lockFile);
                  trace.connect("127.0.0.1:4873", commandLine);
                })
            .write(lockFile, "one");

    assertThat(project.expect(EXECUTED).notCachedBecause().isEmpty()).isEqualTo(isPinned);
  }
}
