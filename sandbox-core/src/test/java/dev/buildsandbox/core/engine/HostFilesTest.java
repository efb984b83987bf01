package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.inspect.Policy;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.LinuxLevels;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.OutsideTmp;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a command uses outside the workspace is in its key. */
class HostFilesTest {
  @TempDir Path temp;

  @TempDir(factory = OutsideTmp.class)
  Path host;

  private Project project(Level level, String script) {
    return project("checkout", level, script);
  }

  private Project project(String name, Level level, String script) {
    return new Project(temp, name).traced().at(level).script("H=" + host + "; " + script);
  }

  private void onHost(String script) {
    Shell.run(host, script);
  }

  @ParameterizedTest
  @LinuxLevels
  void contentCountsAndATouchDoesNot(Level level) {
    onHost("echo A=1 > lib.sh; echo > unused");
    Project project = project(level, ". $H/lib.sh; echo $A > target/out/a");
    Manifest manifest = project.expect(EXECUTED);
    assertThat(manifest.effects().files())
        .containsKey(host + "/lib.sh")
        .doesNotContainKey(host + "/unused");
    assertThat(manifest.effects().coverage().gap()).isEmpty();
    onHost("touch lib.sh; echo other > unused; echo > new");
    project.expect(UP_TO_DATE);
    onHost("cp -p lib.sh old; echo A=2 > lib.sh; touch -r old lib.sh");
    project.expect(EXECUTED, "file-changed " + host + "/lib.sh");
    assertThat(project.read("target/out/a")).isEqualTo("2\n");
    onHost("mv old lib.sh");
    project.expect(FROM_CACHE);
    assertThat(project.read("target/out/a")).isEqualTo("1\n");
  }

  @ParameterizedTest
  @LinuxLevels
  void soDoAbsenceListingsAndLinks(Level level) {
    onHost("mkdir v1 v2 plugins; echo same > v1/f; echo same > v2/f; ln -s v1 default");
    Project project =
        project(
            level, "{ cat $H/default/f; ls $H/plugins; [ -e $H/etc/rc ] || true; } > target/out/a");
    project.expect(EXECUTED);
    onHost("mkdir etc; echo > etc/rc");
    project.expect(EXECUTED, "file-added " + host + "/etc", "file-added " + host + "/etc/rc");
    onHost("echo > plugins/new");
    project.expect(EXECUTED, "listing-changed " + host + "/plugins/");
    onHost("echo changed > plugins/new");
    project.expect(UP_TO_DATE);
    onHost("ln -sfn v2 default");
    project.expect(EXECUTED, "file-changed " + host + "/default");
    onHost("rm etc/rc");
    project.expect(EXECUTED, "file-removed " + host + "/etc/rc");
  }

  @ParameterizedTest
  @LinuxLevels
  void aStaticProgramIsSeenToo(Level level) {
    onHost("echo 1 > data");
    Project project = project(level, "exec " + Needs.staticBusybox() + " cp $H/data target/out/a");
    project.expect(EXECUTED);
    onHost("echo 2 > data");
    project.expect(EXECUTED, "file-changed " + host + "/data");
  }

  @ParameterizedTest
  @LinuxLevels
  void aNameThatIsNoTextCountsLikeAnyOther(Level level) {
    String write = " > \"d/$(printf 'caf\\351\\n\\t x')\"";
    onHost("mkdir d; echo 1" + write);
    Project project = project(level, "cat $H/d/* > target/out/a");
    project.expect(EXECUTED);
    project.expect(UP_TO_DATE);
    onHost("echo 2" + write);
    project.expect(EXECUTED);
    onHost("mv d/* \"d/$(printf 'caf\\352\\n\\t x')\"");
    project.expect(EXECUTED);
    onHost("rm -r d");
  }

  @ParameterizedTest
  @LinuxLevels
  void aFileThatChangesDuringTheRunIsNotStoredAsSeen(Level level) throws InterruptedException {
    for (String change : List.of("echo 2 > data", "echo > missing", "echo > listed/new")) {
      onHost("rm -rf *; echo 1 > data; mkdir listed");
      Project project =
          project(
              level,
              "R="
                  + temp
                  + "/runs; { cat $H/data; ls $H/listed; [ -e $H/missing ] || echo no; } > target/out/a; echo > $R/read; until [ -e $R/go ]; do sleep 0.01; done # "
                  + change);
      project.sh("rm -f ../runs/read ../runs/go");
      Thread other =
          new Thread(
              () -> {
                Shell.await("the command's read", () -> Files.exists(temp.resolve("runs/read")));
                onHost(change + "; echo > " + temp + "/runs/go");
              });
      other.start();
      project.expect(EXECUTED);
      other.join();
      assertThat(project.console.infos)
          .as(change)
          .anyMatch(line -> line.contains("not cached") && line.contains(host.toString()));
      project.expect(EXECUTED);
      project.expect(UP_TO_DATE);
    }
  }

  @Test
  void whatTheCommandMakesItselfDoesNotCountUnlessItReadItBefore() {
    onHost("echo 1 > state");
    Project project =
        project(Level.DIRECTORY, "echo >> $H/log; [ -e $H/t ] || echo > $H/t; rm $H/t");
    project.expect(EXECUTED);
    project.write("src/in.txt", "two").expect(EXECUTED);
    project.expect(UP_TO_DATE);
    project
        .script("cat " + host + "/state > target/out/a; echo 2 > " + host + "/state")
        .expect(EXECUTED);
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("2\n");
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK", "DIRECTORY"})
  @Tag("slow")
  void realToolsStayCachedInASecondCheckoutUntilTheirFilesChange(Level level) {
    Stream.of("gcc", "node", "java").forEach(Needs::tool);
    Needs.that(Files.exists(Path.of("/usr/bin/python3")), "the system's python3");
    onHost(
        "mkdir first second node_modules classes; echo '#define V 1' > second/v.h; /usr/bin/python3 -m venv --without-pip venv; echo V=1 > $(echo venv/lib/*/site-packages)/v.py; echo exports.v=1 > node_modules/v.js; echo 1 > classes/v");
    Map<String, String> changes =
        Map.of(
            "echo '#include <v.h>\nV' | gcc -E -P -I$H/first -I$H/second -",
            "echo '#define V 2' > first/v.h",
            "$H/venv/bin/python -B -c 'import v, json; print(v.V)'",
            "echo V=2 > $(echo venv/lib/*/site-packages)/v.py",
            "NODE_PATH=$H/node_modules node -p 'require(\"v\").v'",
            "echo exports.v=2 > node_modules/v.js",
            Needs.tool("java") + " -cp $H/classes src/V.java",
            "echo 2 > classes/v");
    changes.forEach(
        (command, change) -> {
          List<Project> both =
              Stream.of("one", "two")
                  .map(
                      name ->
                          project(name, level, command + " > target/out/a")
                              .write(
                                  "src/V.java",
                                  "class V { public static void main(String[] a) throws Exception { ClassLoader.getSystemResourceAsStream(\"v\").transferTo(System.out); } }"))
                  .toList();
          both.get(0).expect(EXECUTED);
          assertThat(both.get(0).console.warnings).as(command).isEmpty();
          both.get(1).expect(FROM_CACHE);
          onHost(change);
          assertThat(both.get(1).expect(EXECUTED).summary()).contains(host.toString());
          assertThat(both.get(1).read("target/out/a")).as(command).isEqualTo("2\n");
        });
  }

  @Test
  void aCredentialStoreIsKeyedWhereItIsOpenButItsDigestIsNotShown() {
    Project project =
        project(Level.DIRECTORY, "wc -c < " + temp + "/user/.netrc > target/out/a")
            .write("../user/.netrc", "a");
    assertThat(project.expect(EXECUTED).effects().files())
        .containsEntry(project.userHome + "/.netrc", "file");
    project.write("../user/.netrc", "b").expect(EXECUTED);
  }

  @Test
  void aPathThatHoldsASecretIsRecordedNowhere() {
    Project project =
        project(Level.DIRECTORY, "[ ! -e $H/$TOKEN ]")
            .rules("secret TOKEN")
            .set("TOKEN", "0123456789abc");
    project.expect(EXECUTED);
    project.expect(EXECUTED, "not-cacheable last time, it used a path that holds the secret TOKEN");
    assertThat(project.sh("grep -rl 0123456789abc . ../home || true")).isEmpty();
  }

  @Test
  @Tag("slow")
  void pastTheLimitItRunsUncachedAndSaysWhy() {
    Project project = project(Level.DIRECTORY, "for i in $(seq 100001); do [ ! -e $H/$i ]; done");
    project.expect(EXECUTED);
    assertThat(project.console.infos)
        .anyMatch(line -> line.contains("not cached") && line.contains("100,000"));
    assertThat(project.home().resolve("cache/results")).doesNotExist();
  }

  @Test
  void oneSettingSwitchesItOffAndToolsAreStillKeyed() {
    onHost("cp /bin/cat tool; echo 1 > data");
    Project project = project(Level.DIRECTORY, "$H/tool $H/data > target/out/a").observed();
    project.settings.put("sandbox.observe.files", "false");
    Manifest manifest = project.expect(EXECUTED);
    assertThat(manifest.effects().coverage().gap()).contains("sandbox.observe.files is false");
    assertThat(project.console.warnings).isEmpty();
    assertThat(new Policy(List.of(), Level.NONE, false, false, true, false).violations(manifest))
        .singleElement()
        .asString()
        .contains("sandbox.observe.files is false");
    onHost("echo >> tool");
    project.expect(EXECUTED, "tool-changed " + host + "/tool");
    project.settings.remove("sandbox.observe.files");
    assertThat(
            new Policy(List.of(), Level.NONE, false, false, true, false)
                .violations(project.expect(EXECUTED, "settings-changed files")))
        .isEmpty();
  }

  @ParameterizedTest
  @LinuxLevels
  void onlyTheClassesThatWereLoadedAreKeyed(Level level) {
    Project project =
        project(
                level,
                "cat target/classes/Gen.class > target/out/a; [ ! -e target/classes/Plugin.class ] || true")
            .write("target/classes/Gen.class", "1");
    project.classpath = List.of("target/classes");
    project.expect(EXECUTED);
    project.write("target/classes/made/Generated.class", "").expect(UP_TO_DATE);
    project
        .write("target/classes/Gen.class", "2")
        .expect(EXECUTED, "input-changed target/classes/Gen.class");
    project
        .write("target/classes/Plugin.class", "")
        .expect(EXECUTED, "input-added target/classes/Plugin.class");
  }
}
