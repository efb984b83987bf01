package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.inspect.Inspection;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A fresh checkout at another path, with other variables. It hits unless that could be stale. */
class SecondJobTest {
  private static final String COPY_ALL = "env >/dev/null; ";

  @TempDir Path temp;

  private Project job(int number, String place, String script) {
    Project job = new Project(temp, place).inferred(script).write("src/in.txt", "source\n");
    return job.set("GITHUB_RUN_ID", "900000000" + number)
        .set("BUILD_NUMBER", "4" + number)
        .set("GITHUB_SHA", ("" + number).repeat(40));
  }

  private Project first(String script) {
    return job(1, "one/first", script);
  }

  private Project second(String script) {
    return job(2, "two/deeper/second", script);
  }

  @Test
  void itHitsThoughEveryVariableWasReadAndItsLogNamesTheNewPath() {
    String script = COPY_ALL + "cat src/in.txt > out; echo in $PWD";
    Manifest manifest = first(script).expect(EXECUTED);
    assertThat(Project.variable(manifest, "GITHUB_SHA").role()).isEqualTo(Role.PER_RUN);
    Project second =
        second(script)
            .set("SSH_AUTH_SOCK", "/tmp/agent")
            .set("PATH", temp + "/empty:/usr/local/bin:/usr/bin:/bin");
    second.process.remove("BUILD_NUMBER");
    second.expect(FROM_CACHE);
    assertThat(second.read("out")).isEqualTo("source\n");
    assertThat(second.console.output()).isEqualTo("in " + second.root + "\n");
    second.set("GITHUB_SHA", "another").expect(UP_TO_DATE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '@',
      quoteCharacter = '~',
      value = {
        "echo $BUILD_NUMBER | cksum > out @ BUILD_NUMBER @ the command line names it",
        "sh src/script > out @ BUILD_NUMBER @ src/script names it",
        "env | grep ^GITHUB_ | sort | cksum > out @ GITHUB_SHA @ the command line has GITHUB_",
        "env | grep SHA= | cut -d= -f2 > out @ GITHUB_SHA @ out holds its value",
        "env | grep SHA= | cut -d= -f2 | gzip > out @ GITHUB_SHA @ out holds its value",
        "env | grep NUMBER= > out @ BUILD_NUMBER @ out holds its value",
        "env | grep SHA= | cut -d= -f2 @ GITHUB_SHA @ its log holds its value",
        "node -p 'process.env[[`build`, `number`].join(`_`).toUpperCase()] * 2 + 0 * Object.values(process.env).length' > out @ BUILD_NUMBER @ -p asked for it by name"
      })
  void evidenceKeysAVariable(String statement, String variable, String evidence) {
    Needs.tool("node");
    Project project = first(COPY_ALL + statement).write("src/script", "echo $BUILD_NUMBER | cksum");
    project.set("PATH", "/usr/bin:/bin:" + Needs.tool("node").getParent());
    assertThat(Project.variable(project.expect(EXECUTED), variable).keyedBecause())
        .endsWith(evidence.replace("-p ", ""));
    project.expect(UP_TO_DATE);
    project.set(variable, "77777777").expect(EXECUTED, "variable-changed " + variable);
  }

  @ParameterizedTest
  @CsvSource({
    "Object.values(process.env),UP_TO_DATE",
    "{...process.env},UP_TO_DATE",
    "Object.values(process.env) + process.env[`build_number`.toUpperCase()],EXECUTED"
  })
  void aLongValueThatNodeOnlyCopiesIsNoLookUpByName(String expression, Outcome outcome) {
    Project project = first(COPY_ALL + Needs.tool("node") + " -e 'void (" + expression + ")'");
    project.set("BUILD_NUMBER", "1".repeat(300)).expect(EXECUTED);

    project.set("BUILD_NUMBER", "2".repeat(300)).expect(outcome);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo ${CI_JOB_ID-none} | cksum > out",
        "env | grep -c ^CI_ > out || true",
        "env > out"
      })
  void evidenceKeysOneThatIsNotSet(String statement) {
    Project project = first(statement);
    project.expect(EXECUTED);
    project.set("CI_JOB_ID", "7").expect(EXECUTED, "variable-added CI_JOB_ID");
  }

  @Test
  void theManualHasTheWholeList() throws IOException {
    String manual = Files.readString(Path.of("../docs/sharing.md"));
    assertThat(PerRunVariables.of(first("").job().settings()).listed())
        .allMatch(entry -> manual.contains("`" + entry + "`"));
  }

  @Test
  void aNewVariableThatTheStepAskedForIsNotCalledNoise() {
    Project project = first("echo $CURRENCY > out");
    project.expect(EXECUTED);
    project.set("CURRENCY", "CHF").expect(EXECUTED, "variable-added CURRENCY");
    assertThat(project.console.infos).noneMatch(line -> line.contains("sandbox.perRun.add"));
  }

  @Test
  void theFirstMissAfterACleanSaysThatEarlierRunsFoundTheirOutputs() {
    Project project = first("mkdir -p target; cp src/in.txt target/out");
    project.expect(EXECUTED);
    project.write("src/in.txt", "edited").expect(EXECUTED);
    project.sh("rm -r target");
    project.expect(EXECUTED);
    assertThat(project.console.infos).anyMatch(line -> line.startsWith("no stored result fits"));
    project.sh("rm -r target");
    project.expect(FROM_CACHE);
  }

  @Test
  void usersChangeTheListOrSwitchItOff() {
    Project project = first(COPY_ALL).set("DEPLOY_ID", "1");
    project.expect(EXECUTED);
    project.set("DEPLOY_ID", "2").expect(EXECUTED);
    assertThat(project.console.infos)
        .anyMatch(line -> line.endsWith("sandbox.perRun.add=DEPLOY_ID"));
    project.settings.putAll(
        Map.of("sandbox.perRun.add", "DEPLOY_*", "sandbox.perRun.remove", "GITHUB_SHA"));
    project.expect(EXECUTED);
    project.set("DEPLOY_ID", "3").expect(UP_TO_DATE);
    project.set("GITHUB_SHA", "3").expect(EXECUTED);
    project.rules("allow BUILD_NUMBER").expect(EXECUTED);
    project.set("BUILD_NUMBER", "3").expect(EXECUTED);
    project.settings.put("sandbox.perRun", "false");
    project.expect(EXECUTED);
    project.set("GITHUB_RUN_ID", "3").expect(EXECUTED, "variable-changed GITHUB_RUN_ID");
    project.settings.put("sandbox.perRun.add", "(");
    assertThatThrownBy(project::build).hasMessageContaining("sandbox.perRun.add");
  }

  @Test
  void anAuditFindsAStepThatHashesItsEnvironment() throws IOException {
    Project honest = second(COPY_ALL + "cat src/in.txt > out");
    honest.expect(EXECUTED);
    Inspection.AUDIT.apply(honest.job());
    assertThat(honest.console.infos)
        .anyMatch(line -> line.startsWith("reproducible") && line.contains("GITHUB_SHA"));
    Project hashing = first("env | sort | cksum > out");
    hashing.expect(EXECUTED);
    assertThatThrownBy(() -> Inspection.AUDIT.apply(hashing.job()))
        .hasMessageContaining("out: first at byte")
        .hasMessageContaining("sandbox.perRun.remove");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pwd > out",
        "pwd | gzip > out",
        "ln -s $PWD/src out",
        "basename $PWD > out",
        "dirname $PWD > out",
        "realpath --relative-to=. /usr/include > out",
        "touch $(basename $PWD).jar"
      })
  void anOutputThatHoldsThePathKeepsTheResultThere(String script) {
    first(script).expect(EXECUTED);
    assertThat(second(script).expect(EXECUTED).summary())
        .containsAnyOf("the checkout's path changed", "name of the checkout's directory changed");
  }

  @Test
  void soDoesAnInputThatLeadsToTheFirstCheckout() {
    String script = "cat link $(cat pointer) > out";
    Project first = first(script);
    Project second = second(script);
    for (Project job : List.of(first, second)) {
      job.write("pointer", first.root + "/src/in.txt")
          .sh("ln -s " + first.root + "/src/in.txt link");
    }
    first.expect(EXECUTED);
    first.write("src/in.txt", "changed\n");
    second.expect(EXECUTED);
  }

  @Test
  void aSearchUpwardsIsJudgedAboveThePresentCheckout() {
    String script =
        "d=$PWD; while [ -n \"$d\" ]; do cat $d/tool.conf 2>/dev/null || true; d=${d%/*}; done > out";
    first(script).expect(EXECUTED);
    second(script).write("../neighbour/file", "").expect(FROM_CACHE);
    Project third = job(3, "three/a/b/third", script).write("../../tool.conf", "found");
    third.expect(EXECUTED, "first-run", "file-added ../../tool.conf");
    assertThat(third.read("out")).isEqualTo("found");
    job(4, "four/fourth", script).write("../tool.conf", "other").expect(EXECUTED);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cat ../common/data",
        "cd ..; cat common/data",
        "cat $(dirname $PWD)/common/data",
        "ls ../common",
        "ls .. | wc -l"
      })
  void soIsANeighbour(String statement) {
    String script = "(" + statement + ") > out";
    first(script).write("../common/data", "1").expect(EXECUTED);
    second(script)
        .write("../common/data", "2")
        .write("../common/more", "")
        .write("../extra", "")
        .expect(EXECUTED);
  }

  @Test
  void aVariableThatIsNotKeyedExplainsNoNeighbour() {
    String script = "cat $(dirname $PWD)/common/data > out";
    first(script)
        .write("../common/data", "1")
        .set("PATH", "/usr/bin:/bin:" + temp + "/one/common/bin")
        .expect(EXECUTED);
    second(script).write("../common/data", "2").expect(EXECUTED);
  }

  @Test
  void aNameThatWasMissedCountsAtItsLevel() {
    String script = "if [ -d ../config ]; then echo yes; else echo no; fi > out";
    first(script).write("../../config/file", "").expect(EXECUTED);
    job(2, "second", script).expect(EXECUTED);
  }

  @Test
  void aWayBackInByNameKeepsTheResultThere() {
    String script = "cat ../first/src/in.txt > out";
    Project first = first(script);
    first.expect(EXECUTED);
    first.write("src/in.txt", "changed");
    job(2, "one/second", script).expect(EXECUTED);
  }

  @Test
  void aResolverThatListsTheAncestorsGoesByAFewNames() {
    String script = "bin/esbuild .. ../.. > /dev/null";
    Project project = first(script);
    project.sh("mkdir bin; cp /bin/ls bin/esbuild");
    project.expect(EXECUTED);
    project.write("../neighbour/file", "").expect(UP_TO_DATE);
    project.write("../../tsconfig.json", "{}").expect(EXECUTED, "file-added ../**/tsconfig.json");
  }

  @Test
  void thePathCountsByWhatItFindsUnlessAnOutputHoldsIt() {
    Project project = first("cat src/in.txt > out");
    project.expect(EXECUTED);
    project.write("../../tools/cat", "#!/bin/sh\necho shadow").sh("chmod +x ../../tools/cat");
    project.set("PATH", "/usr/bin:/bin:" + temp + "/tools").expect(UP_TO_DATE);
    project
        .set("PATH", temp + "/tools:/usr/bin:/bin")
        .expect(EXECUTED, "tool-changed cat on the PATH");
    Project printing = second("echo $PATH > out");
    printing.expect(EXECUTED);
    printing.set("PATH", "/usr/bin:/bin").expect(EXECUTED, "variable-changed PATH");
  }

  @Test
  void theLoadersCacheCountsInFullOnlyForWhoeverElseReadsIt() {
    Needs.that(Files.exists(Path.of("/etc/ld.so.cache")), "glibc");
    assertThat(first("cat src/in.txt").expect(EXECUTED).effects().files().keySet())
        .doesNotContain("/etc/ld.so.cache")
        .anyMatch(name -> name.startsWith("${loaderCache}/") && name.contains("libc.so.6"));
    assertThat(second("cksum /etc/ld.so.cache").expect(EXECUTED).effects().files())
        .containsKey("/etc/ld.so.cache");
  }

  @Test
  void aMissInAFreshCheckoutNamesItsCause() {
    String script = "cat src/in.txt > out";
    first(script).expect(EXECUTED);
    assertThat(
            second(script)
                .write("src/in.txt", "other")
                .expect(EXECUTED, "first-run", "input-changed src/in.txt")
                .summary())
        .endsWith("(first run here; since the nearest stored result, input src/in.txt changed)");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "touch ../../user/x-$TOKEN; rm ../../user/x-*",
        "$TOKEN 2>/dev/null || true",
        "touch ../../user/x-$TOKEN"
      })
  void aSecretInAPathIsRecordedNowhere(String script) {
    Project project = first(script).rules("secret TOKEN").set("TOKEN", "0123456789abc");
    project.expect(EXECUTED);
    assertThat(project.sh("grep -rl 0123456789abc . " + project.home() + " || true")).isEmpty();
  }

  @Test
  void aStepThatRanDateIsToldOfIt() {
    Project project = first("date > out");
    project.expect(EXECUTED);
    assertThat(project.console.infos)
        .anyMatch(line -> line.contains("it ran date") && line.contains("<cache>false</cache>"));
  }

  @Test
  void onlyAPinnedInstallersOwnConnectionsAreExcused() throws IOException {
    try (ServerSocket server = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      String connect =
          "require(\"net\").connect(" + server.getLocalPort() + ", \"127.0.0.1\", process.exit)";
      String node = Needs.tool("node") + " -e ";
      String install =
          node
              + "'process.title = \"npm ci\"; require(\"fs\").readFileSync(\"package-lock.json\"); "
              + connect
              + "'";
      Project project = first(install).write("package-lock.json", "{}");
      assertThat(project.expect(EXECUTED).effects().networkExcusedBecause())
          .isEqualTo("package-lock.json pins what it installs");
      project.expect(UP_TO_DATE);
      for (String other :
          List.of(
              install.replace("npm ci", "npm install"),
              install + "; " + node + "'" + connect + "'")) {
        assertThat(project.inferred(other).expect(EXECUTED).notCachedBecause())
            .contains("127.0.0.1", "sandbox.network=app:step@127.0.0.1:");
        project.expect(EXECUTED);
      }
      project.network = true;
      project.expect(EXECUTED);
      assertThat(project.expect(UP_TO_DATE).effects().networkExcusedBecause())
          .contains("<network>");
    }
  }

  @Test
  void aVariableThatIsNewerThanTheResultWasNotConsumed() {
    Project project = first(COPY_ALL);
    project.expect(EXECUTED);
    assertThat(project.set("CI_JOB_ID", "7").expect(UP_TO_DATE).effects().environment())
        .filteredOn(variable -> variable.name().equals("CI_JOB_ID"))
        .singleElement()
        .matches(variable -> !variable.consumed());
  }

  @Test
  void theOfferedLineKeepsTheNamesThatTheUserHasAdded() {
    Project project = first(COPY_ALL).set("DEPLOY_ID", "1");
    project.settings.put("sandbox.perRun.add", "OLD_ID");
    project.expect(EXECUTED);
    project.set("DEPLOY_ID", "2").expect(EXECUTED);
    assertThat(project.console.infos)
        .anyMatch(line -> line.endsWith("sandbox.perRun.add=OLD_ID, DEPLOY_ID"));
  }
}
