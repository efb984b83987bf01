package dev.buildsandbox.core.env;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.LinuxLevels;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A secret reaches the command, and nothing else. */
class SecretsTest {
  private static final String VALUE = "planted-0123456789";
  @TempDir Path temp;

  private Project project(String script) {
    return new Project(temp).script(script).rules("secret API_TOKEN").set("API_TOKEN", VALUE);
  }

  private static void assertNowhere(Project project, Manifest manifest) {
    assertThat(
            project.console.output() + project.console.infos + project.console.warnings + manifest)
        .doesNotContain(VALUE);
    assertThat(project.sh("grep -rla " + VALUE + " .. || true; find .. -name '*" + VALUE + "*'"))
        .isEmpty();
  }

  @ParameterizedTest
  @LinuxLevels
  void aPlantedValueIsFoundNowhere(Level level) {
    Project project =
        project(
                "echo $API_TOKEN $0; printf planted-01 >&2; sleep 0.1; echo 23456789 >&2; echo $API_TOKEN | tee $HOME/a $TMPDIR/$API_TOKEN; [ ! -d ../work -a $PWD != /sandbox ] || echo $API_TOKEN > $API_TOKEN")
            .at(level);
    project.arguments = List.of("-ec", project.arguments.get(1), "--token=" + VALUE);
    project.settings.put("sandbox.showValues", ".*");
    assertNowhere(
        project,
        project.rules("set URL=https://" + VALUE + "@host", "secret API_TOKEN").expect(EXECUTED));
    assertThat(project.console.output().lines())
        .containsExactlyInAnyOrder("*** --token=***", "***", "***");
  }

  @ParameterizedTest
  @EnumSource(
      value = Level.class,
      names = {"NAMESPACE", "LANDLOCK"})
  void itIsOnNoCommandLine(Level level) throws Exception {
    Project project = project("until [ -e " + temp + "/runs/gate ]; do sleep 0.02; done").at(level);
    CompletableFuture<Manifest> running = CompletableFuture.supplyAsync(project::build);
    Shell.await("the command starts", () -> project.commandsRun() == 1);
    boolean exposed = Shell.isRunning(VALUE);
    project.write("../runs/gate", "");
    assertThat(running.get().outcome()).isEqualTo(EXECUTED);
    assertThat(exposed).isFalse();
    project.set("API_TOKEN", "another-0123456789").expect(UP_TO_DATE);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "cp f $out/leak",
        "gzip < f > $out/leak",
        "jar cf $out/leak f",
        "jar cf inner.jar f; tar czf $out/leak inner.jar",
        "jar cf a.jar f; jar cf $out/leak a.jar",
        "ln -s $API_TOKEN $out/leak",
        "seq 9 | gzip > a.gz; jar cf b.jar f; tar cf $out/leak a.gz b.jar"
      })
  void anOutputThatHoldsItFailsTheAction(String leak) {
    Project project =
        project("out=$PWD/target/out; cd $TMPDIR; (seq 500; echo $API_TOKEN) > f; " + leak);
    Manifest manifest =
        project.set("PATH", System.getProperty("java.home") + "/bin:/usr/bin:/bin").expect(FAILED);
    assertThat(manifest.error()).contains("target/out/leak", "API_TOKEN");
    assertThat(project.path("target/out")).doesNotExist();
    assertNowhere(project, manifest);
  }

  @ParameterizedTest
  @ValueSource(strings = {"\n", "\r\n"})
  void eachLineIsMaskedAndSearchedFor(String lineEnd) {
    String key =
        String.join(
            lineEnd, "{", "-----BEGIN KEY-----", "  " + VALUE, "Zg==", "-----END KEY-----", "}");
    String indented = "echo \"$API_TOKEN\" | tr -d '\\r' | sed 's/^ */  > /'";
    Project project =
        project(indented + "; echo '{ -----BEGIN KEY----- }' > target/out/a").set("API_TOKEN", key);
    assertNowhere(project, project.expect(EXECUTED));
    assertThat(project.console.output().lines())
        .containsExactly("  > {", "  > ***", "  > ***", "  > ***", "  > ***", "  > }");
    assertThat(project.console.warnings).isEmpty();
    assertThat(project.script(indented + " > target/out/a").failure())
        .contains("target/out/a", "API_TOKEN");
  }

  @Test
  void whetherItIsSetIsKeyedAndItsValueIsNot() {
    Project project = project("echo ${API_TOKEN:+signed} > target/out/a");
    project.process.remove("API_TOKEN");
    project.expect(EXECUTED);
    project.set("API_TOKEN", VALUE).expect(EXECUTED, "settings-changed secret API_TOKEN");
    assertThat(project.read("target/out/a")).isEqualTo("signed\n");
    project.set("API_TOKEN", "another-0123456789").expect(UP_TO_DATE);
    project.set("API_TOKEN", "").expect(EXECUTED);
    project.set("API_TOKEN", VALUE).expect(FROM_CACHE);
    project.process.remove("API_TOKEN");
    project.expect(FROM_CACHE, "settings-changed secret API_TOKEN");
    assertThat(project.read("target/out/a")).isEqualTo("\n");
  }

  @Test
  void cleanArchivesPass() {
    project(
            "cd target/out; seq 999 | gzip > a.gz; tar czf b.tgz a.gz; jar cf c.jar a.gz b.tgz; printf '\\037\\213 cut' > d")
        .set("PATH", System.getProperty("java.home") + "/bin:/usr/bin:/bin")
        .expect(EXECUTED);
  }

  @Test
  void aLeakInPlaceIsRemovedEvenAfterAFailure() {
    Project project = project("echo $API_TOKEN > target/out/leak; false").at(Level.NONE);
    assertNowhere(project, project.expect(FAILED));
  }

  @Test
  void aShortOrUndeclaredOneGetsAWarning() {
    Project project = project("echo $API_TOKEN > /dev/null").set("API_TOKEN", "abc");
    project.expect(EXECUTED);
    assertThat(project.console.warnings)
        .singleElement()
        .asString()
        .contains("API_TOKEN", "too short");
    project.rules("allow API_TOKEN").expect(EXECUTED);
    assertThat(project.console.warnings)
        .singleElement()
        .asString()
        .contains("<secret>API_TOKEN</secret>");
  }

  @Test
  void theCacheAndTheSandboxesArePrivate() {
    Project project = project("true");
    project.sh("mkdir -m 755 ../home");
    project.expect(EXECUTED);
    assertThat(project.sh("cd ../home; stat -c %a cache actions sandboxes"))
        .isEqualTo("700\n700\n700\n");
  }

  @Property(seed = "7", tries = 300)
  void maskingDoesNotDependOnHowTheTextIsSplit(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    Secrets secrets =
        new Secrets(
            Stream.of("abab", "bba")
                .map(value -> new Variable("S", Value.of(value), Source.SET, ""))
                .toList());
    String text =
        random.ints(40, 'a', 'd').mapToObj(Character::toString).collect(Collectors.joining());
    ByteArrayOutputStream masked = new ByteArrayOutputStream();
    try (OutputStream out = secrets.masking(masked)) {
      for (int at = 0, length; at < text.length(); at += length) {
        length = Math.min(1 + random.nextInt(5), text.length() - at);
        out.write(text.getBytes(UTF_8), at, length);
      }
    }
    assertThat(masked.toString(UTF_8)).isEqualTo(secrets.mask(text)).doesNotContain("abab", "bba");
  }
}
