package dev.buildsandbox.core.process;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.inspect.Inspection;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.LinuxLevels;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.LauncherReport;
import dev.buildsandbox.core.trace.Ledger;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * bash, Python and make report what was used. OTHER_RUNTIMES lists directories with further builds
 * of them.
 */
@Tag("slow")
class RuntimesTest {
  private static final int VARIABLES = 8;
  private static final int SCRIPTS = Integer.getInteger("runtimes.scripts", 200);
  private static final List<String> VALUES =
      List.of("", "v", "value", "other value", "7", "w".repeat(5000));

  @TempDir Path temp;
  private NativeHelpers helpers;

  private record Run(String output, VariableUsage usage) {}

  @BeforeEach
  void unpack() throws IOException {
    helpers = new Project(temp).observed().job().build().machine().usableHelpers();
  }

  static Stream<Arguments> builds() {
    List<Path> directories =
        SearchPath.directories(
            "/usr/bin:" + System.getenv().getOrDefault("OTHER_RUNTIMES", ""), Path.of("/none"));
    return Stream.of(Scripts.values())
        .flatMap(
            language ->
                directories.stream()
                    .map(directory -> directory.resolve(language.program))
                    .filter(Files::isExecutable)
                    .map(program -> Arguments.of(language, program)));
  }

  private Run run(Scripts language, Path program, Map<String, String> variables, boolean observed)
      throws IOException {
    List<String> words = new ArrayList<>(List.of(program.toString()));
    words.addAll(language.options);
    words.add(language.file);
    SortedMap<String, Value> environment =
        new TreeMap<>(Map.of("PATH", Value.of(program.getParent() + ":/usr/bin:/bin")));
    variables.forEach((name, value) -> environment.put(name, Value.of(value)));
    LauncherRequest request =
        new LauncherRequest(
            new ProcessSpec(words.stream().map(Value::of).toList(), environment, temp),
            temp.resolve("report"));
    if (observed) {
      request.observeWith(helpers.directory().resolve(NativeHelpers.OBSERVER));
      request.set(LauncherRequest.Switch.LOOK_INTO_RUNTIMES, true);
    }
    Process process =
        request
            .toProcessBuilder(List.of(helpers.launcher().toString()))
            .redirectErrorStream(true)
            .start();
    String output =
        new String(process.getInputStream().readAllBytes(), UTF_8)
            + process.onExit().join().exitValue();
    return new Run(
        output,
        Ledger.of(LauncherReport.read(temp.resolve("report")), environment.keySet(), temp).usage());
  }

  private static Map<String, String> variables(Supplier<String> value) {
    Map<String, String> variables = new TreeMap<>();
    IntStream.range(0, VARIABLES).forEach(i -> variables.put("V" + i, value.get()));
    return variables;
  }

  @ParameterizedTest
  @MethodSource("builds")
  void eachStatementReadsWhatTheManualSays(Scripts language, Path program) throws IOException {
    Map<String, String> variables = variables(() -> "value");
    SoftAssertions softly = new SoftAssertions();
    for (List<String> kind : List.of(language.readers, language.bystanders, language.copiers)) {
      Set<String> expected =
          kind.equals(language.readers)
              ? Set.of("V1")
              : kind.equals(language.copiers) ? variables.keySet() : Set.of();
      for (String statement : kind) {
        Files.writeString(
            temp.resolve(language.file), language.text(List.of(Scripts.about(statement, "V1"))));
        Run run = run(language, program, variables, true);
        softly.assertThat(run.output()).as(statement).endsWith("0");
        softly
            .assertThat(run.usage().consumedAmong(variables.keySet()))
            .as(statement + run.usage().gap())
            .isEqualTo(expected);
      }
    }
    softly.assertAll();
  }

  /** Needs no labels: whatever was reported unread is changed, in its length too. */
  @ParameterizedTest
  @MethodSource("builds")
  void noOutputDependsOnAnUnreadVariableOrOnBeingObserved(Scripts language, Path program)
      throws IOException {
    Random random = new Random(15);
    int changed = 0;
    int scripts = program.startsWith("/usr/bin") ? SCRIPTS : SCRIPTS / 4;
    for (int i = 0; i < scripts; i++) {
      String script = language.generate(random, VARIABLES);
      Files.writeString(temp.resolve(language.file), script);
      Map<String, String> variables = variables(() -> VALUES.get(random.nextInt(VALUES.size())));
      Run observed = run(language, program, variables, true);
      assertThat(observed.output())
          .as(script)
          .isEqualTo(run(language, program, variables, false).output());
      for (Map.Entry<String, String> variable : variables.entrySet()) {
        if (observed.usage().evidenceFor(variable.getKey()) == Evidence.UNREAD) {
          variable.setValue(
              VALUES.get(
                  (VALUES.indexOf(variable.getValue()) + 1 + random.nextInt(VALUES.size() - 1))
                      % VALUES.size()));
          changed++;
        }
      }
      assertThat(run(language, program, variables, false).output())
          .as(script)
          .isEqualTo(observed.output());
    }
    assertThat(changed).isGreaterThan(scripts * VARIABLES / 2);
  }

  @ParameterizedTest
  @LinuxLevels
  void ofFiftyVariablesANestedBuildConsumesItsThree(Level level) {
    Stream.of("bash", "make", "python3").forEach(Needs::tool);
    Project project =
        new Project(temp)
            .at(level)
            .script("exec bash src/build.sh")
            .rules("allow V\\d+")
            .set("PATH", "/usr/bin:/bin")
            .write("src/build.sh", "echo $V1; yes | head -1; make -sf src/Makefile")
            .write("src/Makefile", "all: ; echo $(V2); bash -c 'python3 -B src/main.py; true'")
            .write("src/main.py", "import os; print(os.environ['V3'])");
    IntStream.range(0, 50).forEach(i -> project.set("V" + i, "old"));
    assertThat(project.expect(EXECUTED).effects().environment())
        .filteredOn(variable -> variable.consumed() && variable.name().startsWith("V"))
        .extracting(Manifest.VariableUse::name)
        .containsExactly("V1", "V2", "V3");
    IntStream.range(4, 50).forEach(i -> project.set("V" + i, "newer"));
    project.expect(UP_TO_DATE);
    project.set("V3", "new").expect(EXECUTED, "variable-changed V3");
  }

  @Test
  void whoeverReadsEverythingIsNamedAndOneSettingMakesThatBash() throws IOException {
    Needs.tool("bash");
    Project project =
        new Project(temp).script("bash -c 'env > /dev/null; true'").rules("allow A").set("A", "1");
    assertThat(project.expect(EXECUTED).effects().allReadBy()).isEqualTo("env");
    assertThat(project.set("A", "2").expect(EXECUTED).summary())
        .contains("variable A changed; env read every variable", "<keepOnly>");
    Inspection.ENV.apply(project.job());
    assertThat(project.console.messages()).contains("env read every variable");
    project.script("bash -c true").settings.put("sandbox.observe.runtimes", "false");
    assertThat(project.expect(EXECUTED).effects().allReadBy()).isEqualTo("bash");
  }

  @Test
  void aProcessThatDiesOfASignalStillTellsWhatItReadAndHasItsStatus() {
    Project project =
        new Project(temp)
            .script(
                "{ sh -c 'echo $A; exec yes' || echo $? >&2; } | head -1; sh -c 'trap - TERM; : $B; kill $$' || echo $?; trap '' PIPE; yes 2>&- | head -1")
            .rules("allow A|B|C")
            .set("A", "a")
            .set("B", "b")
            .set("C", "c");
    Manifest manifest = project.expect(EXECUTED);
    assertThat(project.console.output().lines()).contains("141", "143");
    assertThat(Stream.of("A", "B", "C").map(name -> Project.variable(manifest, name).evidence()))
        .containsExactly(Evidence.READ, Evidence.READ, Evidence.UNREAD);
  }
}
