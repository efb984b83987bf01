package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DownloadedPermissionsTest {
  @TempDir Path temp;

  @Test
  void thoseOfAJarDoNotCountButThoseOfAnotherFileDo() throws IOException {
    Project project =
        MadeUpWork.observed(
            temp, trace -> trace.read(temp.resolve("lib/a.jar"), temp.resolve("lib/key")));
    project.write("../lib/a.jar", "a").write("../lib/key", "a").chmod("../lib/a.jar", "rw-------");
    project.expectRelianceOn("downloaded-permissions", EXECUTED);

    project.chmod("../lib/a.jar", "rw-rw-rw-").expect(UP_TO_DATE);
    project.chmod("../lib/key", "rw-------").expect(EXECUTED);
  }
}
