package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ToolLogsTest {
  @TempDir Path temp;

  @Test
  void aLogOfNpmDoesNotCountButItsSettingsDo() throws IOException {
    Project project =
        MadeUpWork.declared(
            temp,
            trace ->
                trace.read(temp.resolve("user/.npm/_logs/1.log"), temp.resolve("user/.npm/rc")));
    project.write("../user/.npm/_logs/1.log", "a").write("../user/.npm/rc", "a");
    project.expectRelianceOn("tool-logs", EXECUTED);

    project.write("../user/.npm/_logs/1.log", "b").expect(UP_TO_DATE);
    project.write("../user/.npm/rc", "b").expect(EXECUTED);
  }
}
