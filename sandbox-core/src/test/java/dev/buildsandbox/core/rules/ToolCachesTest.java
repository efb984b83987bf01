package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ToolCachesTest {
  @TempDir Path temp;

  @Test
  void aFileInAToolsCacheDoesNotCountButItsNeighbourDoes() throws IOException {
    Project project =
        MadeUpWork.observed(temp, trace -> trace.read("__pycache__/gen.pyc", "gen.py"));
    project.write("__pycache__/gen.pyc", "a").write("gen.py", "a");
    project.expectRelianceOn("tool-caches", EXECUTED);

    project.write("__pycache__/gen.pyc", "b").expect(UP_TO_DATE);
    project.write("gen.py", "b").expect(EXECUTED);
  }
}
