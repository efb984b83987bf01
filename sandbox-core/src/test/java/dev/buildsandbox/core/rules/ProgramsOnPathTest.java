package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProgramsOnPathTest {
  @TempDir Path temp;

  @Test
  void onlyADirectoryThatHasTheProgramCounts() throws IOException {
    Project project =
        MadeUpWork.observed(
            temp,
            trace -> {
              trace.askForVariable("PATH", "sh");
              trace.at(temp.resolve("bin/tool")).run();
            });
    String bin = temp.resolve("bin").toString();
    project.write("../bin/tool", "a").write("../other/tool", "b").set("PATH", bin);
    project.expectRelianceOn("programs-on-path", EXECUTED);

    project.set("PATH", temp.resolve("empty") + ":" + bin).expect(UP_TO_DATE);
    project.set("PATH", temp.resolve("other") + ":" + bin).expect(EXECUTED);
  }

  @Test
  void allOfItCountsIfTheStepListedOneOfItsDirectories() throws IOException {
    Project project = MadeUpWork.observed(temp, trace -> trace.at(temp.resolve("bin")).listed());
    String bin = temp.resolve("bin").toString();
    project.write("../bin/tool", "a").set("PATH", bin).expect(EXECUTED);

    project.set("PATH", bin + ":" + temp.resolve("empty")).expect(EXECUTED);
  }
}
