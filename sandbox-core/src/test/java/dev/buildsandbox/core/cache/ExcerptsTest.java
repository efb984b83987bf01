package dev.buildsandbox.core.cache;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ExcerptsTest {
  private static final Path SAMPLE = Path.of("src/test/resources/formats/2/excerpts");
  @TempDir Path temp;

  /** Its script has been searched once, and it runs again whenever in.txt changes. */
  private Project searched(String script) throws IOException {
    Project project =
        MadeUpWork.observed(
                temp,
                trace -> {
                  trace.copyAllVariables();
                  trace.read("gen.sh", "in.txt");
                  trace.create("target/out", "");
                })
            .write("gen.sh", script)
            .write("in.txt", "1")
            .write("target/keep", "")
            .set("GITHUB_SHA", "1111111111")
            .set("OWN_JOB", "1111111111");
    FileStatus.awaitSettled(List.of(FileStatus.of(project.path("gen.sh"))));
    project.expect(EXECUTED);
    assertThat(project.sh("cat ../home/actions/*/excerpts")).contains("\nfile\t");
    return project;
  }

  private static void runAgain(Project project, Outcome outcome) throws IOException {
    Files.delete(project.path("target/out"));
    project.expect(outcome);
  }

  @Test
  void aNameThatWasFoundOnceCountsInALaterRun() throws IOException {
    Project project = searched("test -n $GITHUB_SHA");
    runAgain(project.write("in.txt", "2"), EXECUTED);

    runAgain(project.set("GITHUB_SHA", "2222222222"), EXECUTED);
  }

  @Test
  void aFileWithoutANameStaysNoEvidence() throws IOException {
    Project project = searched("echo hello");
    runAgain(project.write("in.txt", "2"), EXECUTED);

    runAgain(project.set("GITHUB_SHA", "2222222222"), FROM_CACHE);
  }

  @Test
  void aFileIsSearchedAgainAfterAnEditThatKeepsItsSizeAndTime() throws IOException {
    Project project = searched("test -n $GITLAB_XYZ");
    project.sh(
        "cp -p gen.sh was; printf 'test -n $GITHUB_SHA' > gen.sh; touch -r was gen.sh; rm was");
    runAgain(project, EXECUTED);

    runAgain(project.set("GITHUB_SHA", "2222222222"), EXECUTED);
  }

  @Test
  void aFileIsSearchedAgainForAVariableThatIsListedLater() throws IOException {
    Project project = searched("test -n $OWN_JOB");
    project.settings.put("sandbox.perRun.add", "OWN_JOB");
    runAgain(project.write("in.txt", "2"), EXECUTED);

    runAgain(project.set("OWN_JOB", "2222222222"), EXECUTED);
  }

  @Test
  void theSampleOpens() {
    assertThat(new Excerpts(SAMPLE).find("0123456789abcdef0123456789abcdef0123456789abcdef"))
        .isEqualTo("CI_JOB_ID\nGITHUB_SHA");
  }

  @Test
  void whatOneCheckoutHasPickedShowsThePathOfAnother() throws IOException {
    Path tool =
        Files.writeString(
            Files.createDirectory(temp.resolve("host")).resolve("tool.sh"),
            "cd " + temp.resolve("second") + "/src");
    FileStatus.awaitSettled(List.of(FileStatus.of(tool)));
    Function<String, Project> checkout =
        name ->
            new MadeUpWork(trace -> trace.read(tool.toString(), "in.txt"))
                .in(new Project(temp, name))
                .write("in.txt", name);

    assertThat(checkout.apply("first").expect(EXECUTED).effects().rules())
        .contains("checkout-path");
    String remembered = Files.readString(temp.resolve("home/excerpts"));

    assertThat(checkout.apply("second").expect(EXECUTED).effects().rules())
        .doesNotContain("checkout-path");
    assertThat(temp.resolve("home/excerpts"))
        .as("it was not searched again")
        .hasContent(remembered);
  }
}
