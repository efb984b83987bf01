package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Source;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Staging;
import dev.buildsandbox.core.testing.LinuxLevels;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import dev.buildsandbox.core.trace.Evidence;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A step reruns exactly when something that it used has changed, and says why. */
class RerunTest {
  private static final String COPY = "cat src/* > target/out/all.txt";
  @TempDir Path temp;

  @Test
  void aSecondPassInOneBuildKeepsTheManifestOfTheFirst() throws IOException {
    Project project = new Project(temp).script("cp src/in.txt target/out");
    StepContext job = project.job();
    Engine.run(job);
    assertThat(Engine.run(job).outcome()).isEqualTo(UP_TO_DATE);
    assertThat(ManifestFiles.read(job.step().manifest()).outcome()).isEqualTo(EXECUTED);
    project.sh("rm -r target");
    Engine.run(job);
    assertThat(ManifestFiles.read(job.step().manifest()).outcome()).isEqualTo(FROM_CACHE);
    project.expect(UP_TO_DATE);
    assertThat(ManifestFiles.read(job.step().manifest()).outcome()).isEqualTo(UP_TO_DATE);
  }

  @ParameterizedTest
  @LinuxLevels
  void theMainJob(Level level) {
    Project project =
        new Project(temp)
            .at(level)
            .observed()
            .script("echo $GREETING > target/out/a; echo logged")
            .rules("allow GREETING|BUILD_ID");
    project.set("GREETING", "hi").set("BUILD_ID", "1").expect(EXECUTED, "first-run");
    long written = project.path("target/out/a").toFile().lastModified();
    project.expect(UP_TO_DATE);
    Manifest unread = project.set("BUILD_ID", "2").expect(UP_TO_DATE);
    assertThat(Project.variable(unread, "BUILD_ID").evidence()).isEqualTo(Evidence.UNREAD);
    assertThat(Project.variable(unread, "GREETING").evidence()).isEqualTo(Evidence.READ);
    assertThat(unread.definition().isolation()).isEqualTo(Words.label(level));
    assertThat(project.path("target/out/a").toFile().lastModified()).isEqualTo(written);

    project.set("GREETING", "hello").expect(EXECUTED, "variable-changed GREETING");
    project.set("GREETING", "hi").expect(FROM_CACHE, "variable-changed GREETING");
    project.sh("rm -r target");
    project.expect(FROM_CACHE, "output-changed target/out");
    assertThat(project.read("target/out/a")).isEqualTo("hi\n");
    assertThat(project.console.output()).isEqualTo("logged\n");
    assertThat(project.console.warnings).isEmpty();
  }

  @ParameterizedTest
  @LinuxLevels
  void unsetEmptyAndSetAreThreeStates(Level level) {
    Project project =
        new Project(temp).at(level).script("echo \"${V-unset}\" > target/out/a").rules("allow V");
    project.expect(EXECUTED);
    project.set("V", "").expect(EXECUTED, "variable-added V");
    project.set("V", "x").expect(EXECUTED, "variable-changed V");
    project.process.remove("V");
    project.expect(FROM_CACHE, "variable-removed V");
    assertThat(project.read("target/out/a")).isEqualTo("unset\n");
  }

  @Test
  void aVariableThatIsReadOnlySometimesIsFollowed() {
    Project project =
        new Project(temp)
            .observed()
            .script("if [ $A = 1 ]; then echo $B; fi > target/out/a")
            .rules("allow A|B");
    project.set("A", "0").set("B", "x").expect(EXECUTED);
    project.set("B", "y").expect(UP_TO_DATE);
    project.set("A", "1").expect(EXECUTED);
    project.set("B", "z").expect(EXECUTED, "variable-changed B");
    project.set("A", "0").expect(FROM_CACHE);
    project.set("A", "1").set("B", "y").expect(FROM_CACHE);
    assertThat(project.read("target/out/a")).isEqualTo("y\n");
  }

  @Test
  void aValueFromASettingsFileIsKeyed() {
    Project project =
        new Project(temp).script("echo $V > target/out/a").rules("allow V").set("V", "process");
    project.write(".mvn/sandbox.properties", "sandbox.env.V=one").expect(EXECUTED);
    Manifest second =
        project
            .write(".mvn/sandbox.local.properties", "sandbox.env.V=two")
            .expect(EXECUTED, "variable-changed V");
    assertThat(Project.variable(second, "V").source()).isEqualTo(Source.LOCAL_FILE);
    assertThat(project.read("target/out/a")).isEqualTo("two\n");
  }

  @Test
  void valuesAreBytes() throws IOException {
    Project project =
        new Project(temp).observed().script("printf %s \"$V\" > target/out/a").rules("allow V");
    for (byte odd : new byte[] {(byte) 0xfe, (byte) 0xff}) {
      project.process.put("V", Value.ofBytes(new byte[] {'a', odd}));
      project.expect(EXECUTED);
      assertThat(Files.readAllBytes(project.path("target/out/a"))).containsExactly('a', odd);
    }
  }

  @Test
  void aPassThroughVariableNeverReruns() {
    Project project = new Project(temp).script("echo $BUILD").rules("passThrough BUILD");
    project.expect(EXECUTED);
    project.set("BUILD", "1").expect(UP_TO_DATE);
    assertThat(Project.variable(project.set("BUILD", "2").expect(UP_TO_DATE), "BUILD").digest())
        .isNull();
  }

  @Test
  void withoutObservationEveryVisibleVariableCounts() {
    Project project = new Project(temp).script("true").rules("allow V").set("V", "1");
    project.settings.put("sandbox.observe", "false");
    assertThat(project.expect(EXECUTED).effects().toolsComplete()).isFalse();
    project.set("V", "2").expect(EXECUTED, "variable-changed V");
  }

  @ParameterizedTest
  @LinuxLevels
  void everyKindOfInputChangeIsNamed(Level level) {
    Project project = new Project(temp).at(level).script("ls -R src > target/out/a");
    project.write("src/twin.txt", "one\n").sh("ln -s in.txt src/link");
    project.expect(EXECUTED);
    project.sh("touch src/in.txt");
    project.expect(UP_TO_DATE);
    project.sh("chmod +x src/in.txt");
    project.expect(EXECUTED, "input-changed src/in.txt");
    project.sh("ln -sf twin.txt src/link");
    project.expect(EXECUTED, "input-changed src/link");
    project.sh("mkdir src/empty; touch src/.dot; rm src/in.txt");
    project.expect(
        EXECUTED, "input-added src/.dot", "input-added src/empty", "input-removed src/in.txt");
  }

  @ParameterizedTest
  @LinuxLevels
  void aRewriteWithTheSameSizeAndTimeIsSeen(Level level) throws IOException {
    Project project = new Project(temp).at(level).script(COPY);
    for (int i = 0; i < 8; i++) {
      project.write("src/in.txt", "v" + i);
      Files.setLastModifiedTime(project.path("src/in.txt"), FileTime.fromMillis(1_000_000));
      project.expect(EXECUTED);
      assertThat(project.read("target/out/all.txt")).isEqualTo("v" + i);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "NAMESPACE,COPY",
    "NAMESPACE,SYMLINK",
    "LANDLOCK,SYMLINK",
    "DIRECTORY,COPY",
    "NONE,COPY"
  })
  void anEditDuringTheRunIsNeverCachedUnderTheOldContent(Level level, Staging staging)
      throws Exception {
    Path gate = temp.resolve("runs/gate");
    Project project =
        new Project(temp)
            .at(level)
            .script("until [ -e " + gate + " ]; do sleep 0.02; done; " + COPY);
    project.stagings = Set.of(staging);
    CompletableFuture<Manifest> running = CompletableFuture.supplyAsync(project::build);
    Shell.await("the command starts", () -> project.commandsRun() == 1);
    project.write("src/in.txt", "edited\n");
    Files.createFile(gate);
    assertThat(running.get().outcome()).isEqualTo(EXECUTED);

    project.write("src/in.txt", "one\n").build();
    assertThat(project.read("target/out/all.txt")).isEqualTo("one\n");
    project.write("src/in.txt", "edited\n").build();
    assertThat(project.read("target/out/all.txt")).isEqualTo("edited\n");
  }

  @ParameterizedTest
  @LinuxLevels
  void aToolThatIsUpgradedOrShadowedReruns(Level level) {
    Project project = new Project(temp).at(level).observed().script("greet > target/out/a");
    Path first = project.base.resolve("first");
    Path second = project.base.resolve("second");
    project.sh(
        "mkdir ../first ../second; printf '#!/bin/sh\\necho 1' > ../second/greet; chmod +x ../second/greet");
    // A namespace has a /tmp of its own, and this test's files may lie there.
    project.tools =
        level == Level.NAMESPACE ? List.of(first.toString(), second.toString()) : List.of();
    project.set("PATH", first + ":" + second + ":/usr/bin:/bin");
    assertThat(project.expect(EXECUTED).effects().tools()).containsKey(second + "/greet");
    project.expect(UP_TO_DATE);
    project.sh("echo 2 >> ../second/greet");
    assertThat(project.expect(EXECUTED).reasons())
        .contains(new Reason(Reason.Kind.TOOL_CHANGED, second + "/greet"));
    project.sh("printf '#!/bin/sh\\necho 3' > ../first/greet; chmod +x ../first/greet");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("3\n");
  }

  @Test
  void aSharedLibraryIsATool() {
    Needs.tool("gcc");
    Project project =
        new Project(temp).at(Level.DIRECTORY).observed().script(temp + "/main > target/out/a");
    String library = "echo 'int v(){return %d;}' | gcc -shared -fPIC -xc - -o ../libv.so";
    project.sh(
        library.formatted(1)
            + "; echo 'int v(); int printf(const char*,...); int main(){printf(\"%d\",v());}' | gcc -xc - -o ../main -L.. -lv -Wl,-rpath,"
            + temp);
    project.expect(EXECUTED);
    project.sh(library.formatted(2));
    project.expect(EXECUTED, "tool-changed " + temp + "/libv.so");
    assertThat(project.read("target/out/a")).isEqualTo("2");
  }

  @ParameterizedTest
  @LinuxLevels
  void aHostFileThatAnArgumentOrAnInputNamesIsKeyedAndVisible(Level level) {
    Project project =
        new Project(temp).at(level).script("cat \"${0#*=}\" " + temp + "/data/* > target/out/a");
    project.write("../config", "a").write("../data/x", "b");
    project.arguments =
        List.of("-ec", project.arguments.get(1), "--config=" + temp.resolve("config"));
    project.inputs = List.of(temp + "/data/*");
    project.expect(EXECUTED);
    project.write("../config", "c").expect(EXECUTED, "tool-changed " + temp + "/config");
    project.write("../data/x", "d").expect(EXECUTED, "input-changed " + temp + "/data/x");
    assertThat(project.read("target/out/a")).isEqualTo("cd");
  }

  @Test
  void aChangedDeclarationOrCommandIsNamed() {
    Project project = new Project(temp).script("echo a > target/out/a; echo b > target/b");
    assertThat(project.expect(EXECUTED).effects().discarded()).containsExactly("target/b");
    project.outputs = List.of("target/out/", "target/b");
    project.expect(EXECUTED, "settings-changed outputs");
    assertThat(project.read("target/b")).isEqualTo("b\n");
    project.script("echo b > target/b").expect(EXECUTED, "command-changed");
    project.settings.put("sandbox.force", "true");
    project.expect(EXECUTED, "forced");
  }

  @Test
  void aFailureIsNeitherPublishedNorCached() {
    Project project = new Project(temp).script(COPY + "; grep -q one src/in.txt");
    project.expect(EXECUTED);
    assertThat(project.write("src/in.txt", "bad").expect(FAILED).effects().exitCode()).isEqualTo(1);
    project.expect(FAILED, "last-run-failed", "input-changed src/in.txt");
    assertThat(project.commandsRun()).isEqualTo(3);
    assertThat(project.read("target/out/all.txt")).isEqualTo("one\n");
  }

  @Test
  void onlyActionsWithBothKindsOfDeclarationAreCachedByDefault() {
    Project project = new Project(temp).script("true");
    project.outputs = List.of();
    project.expect(EXECUTED);
    project.expect(EXECUTED, "not-cacheable no outputs");
    project.cache = true;
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
    project.cache = null;
    project.inputs = List.of();
    assertThat(
            project.expect(EXECUTED, "not-cacheable no inputs or outputs").definition().isolation())
        .isEqualTo("none");
  }

  @ParameterizedTest
  @CsvSource({"NAMESPACE,NAMESPACE", "NAMESPACE,LANDLOCK", "DIRECTORY,DIRECTORY"})
  void aSecondCloneHitsTheCache(Level one, Level other) {
    for (String name : List.of("one", "an other [x] $é'")) {
      Project project =
          new Project(temp, name)
              .at(name.equals("one") ? one : other)
              .script("cat \"$0\" > \"$OUT\"");
      project.id = name;
      project.arguments = List.of("-ec", project.arguments.get(1), project.root + "/src/in.txt");
      project
          .rules("set OUT=" + project.root + "/target/out/a")
          .expect(name.equals("one") ? EXECUTED : FROM_CACHE, "first-run");
      assertThat(project.read("target/out/a")).isEqualTo("one\n");
    }
  }

  @Test
  void aCommandThatSeesTheRealPathIsKeyedByIt() {
    for (String name : List.of("one", "two")) {
      Project project = new Project(temp, name).at(Level.NONE).script("pwd > target/out/a");
      project.expect(EXECUTED);
      assertThat(project.read("target/out/a")).isEqualTo(project.root + "\n");
    }
  }
}
