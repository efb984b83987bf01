package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CopiedArchivesTest {
  private static final String JOB = "1234567890";

  @TempDir Path temp;

  /**
   * The step reads lib/in.jar, which holds the job's id by chance, and packs a jar of this content.
   */
  private Project packing(String content) throws IOException {
    Path packed =
        new Project(temp.resolve("elsewhere"))
            .writeJar("packed.jar", content, 0)
            .path("packed.jar");
    return MadeUpWork.observed(
            temp,
            trace -> {
              trace.copyAllVariables();
              trace.read("lib/in.jar");
              trace.create("target/all.war", "");
              try (ZipOutputStream war =
                  new ZipOutputStream(
                      Files.newOutputStream(temp.resolve("checkout/target/all.war")))) {
                war.putNextEntry(new ZipEntry("lib/in.jar"));
                Files.copy(packed, war);
              }
            })
        .writeJar("lib/in.jar", JOB.repeat(20), 0)
        .write("target/keep", "")
        .set("CI_JOB_ID", JOB);
  }

  private static Project nextJob(Project project) throws IOException {
    Files.delete(project.path("target/all.war"));
    return project.set("CI_JOB_ID", "2222222222");
  }

  @Test
  void aCopyOfAnInputIsNoEvidence() throws IOException {
    Project project = packing(JOB.repeat(20));
    project.expectRelianceOn("copied-archives", EXECUTED);

    nextJob(project).expect(FROM_CACHE);
  }

  @Test
  void anArchiveThatDiffersFromTheInputIsSearched() throws IOException {
    Project project = packing(JOB.repeat(21));
    project.expect(EXECUTED);

    nextJob(project).expect(EXECUTED);
  }
}
