package dev.buildsandbox.maven.surefire;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkHook;
import dev.buildsandbox.core.fork.ForkRun;
import dev.buildsandbox.core.fork.Passwords;
import dev.buildsandbox.core.fork.Protocol;
import dev.buildsandbox.core.fork.StandIn;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.key.GivenProperties;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** The maps that the agent puts into a real JVM, which is started as one with tests is. */
@Tag("slow")
class RecordingMapsTest {
  private static final String JDK = System.getProperty("java.home");

  @TempDir Path temp;
  private Project project;
  private volatile Outcome outcome;

  /** Both a variable and a system property. */
  private String wanted = "first";

  @BeforeEach
  void bind() throws IOException {
    project = new Project(temp).traced();
    assertThat(ForkHook.bind(project.job().build().machine().usableHelpers())).isEmpty();
  }

  static Stream<Arguments> maps() {
    return Stream.of(
            JDK, System.getenv().getOrDefault("JAVA25_HOME", "/usr/lib/jvm/temurin-25-jdk-amd64"))
        .flatMap(
            jdk ->
                Stream.of("variables", "table", "properties").map(map -> Arguments.of(jdk, map)));
  }

  @ParameterizedTest
  @MethodSource("maps")
  void aMapPassesAndFailsTheSameTestsAsTheJdksOwn(String jdk, String map) throws Exception {
    Needs.that(Files.isDirectory(Path.of(jdk)), "JDK 25, named by JAVA25_HOME");
    String plain = outputOf(java(jdk, MapContracts.class, map).start());
    assertThat(Integer.parseInt(plain.lines().findFirst().orElseThrow())).isGreaterThan(700);
    assertThat(observed(java(jdk, MapContracts.class, map)).lines())
        .containsExactlyElementsOf(plain.lines().toList());
  }

  @ParameterizedTest
  @CsvSource({
    "variables, remove",
    "variables, merge",
    "variables, values",
    "table, values",
    "properties, remove",
    "properties, clone",
    "properties, defaults",
    "properties, restore",
    "properties, serialize",
    "properties, fullDisk"
  })
  void aValueThatWasShownCounts(String map, String operation) throws Exception {
    Needs.tool("prlimit");
    assertThat(observed(java(JDK, MapUse.class, map, operation))).isEqualTo("first");
    assertThat(observed(java(JDK, MapUse.class, map, operation))).isEqualTo("first");
    assertThat(outcome).isEqualTo(UP_TO_DATE);
    wanted = "second";
    assertThat(observed(java(JDK, MapUse.class, map, operation))).isEqualTo("second");
    assertThat(outcome).isEqualTo(EXECUTED);
  }

  private ProcessBuilder java(String jdk, Class<?> main, String... arguments) {
    List<String> line =
        new ArrayList<>(
            List.of(
                jdk + "/bin/java",
                "-DWANTED=" + wanted,
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "--add-opens=java.base/java.util=ALL-UNNAMED",
                "--add-opens=java.base/java.lang=ALL-UNNAMED",
                "-cp",
                System.getProperty("java.class.path"),
                main.getName()));
    line.addAll(List.of(arguments));
    ProcessBuilder builder = new ProcessBuilder(line).directory(project.root.toFile());
    builder.environment().keySet().retainAll(List.of("PATH"));
    // In a test of the properties, the variable must not be what causes the run.
    builder.environment().put("WANTED", arguments[0].equals("properties") ? "" : wanted);
    return builder;
  }

  private String observed(ProcessBuilder builder) throws Exception {
    Process process;
    try (ForkHook.Mark mark = ForkHook.mark(this::adopt)) {
      process = builder.start();
    }
    return outputOf(process);
  }

  private static String outputOf(Process process) throws Exception {
    process.getOutputStream().close();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    String errors = new String(process.getErrorStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(errors).isZero();
    return output;
  }

  /** The property is left out of the keyed arguments, like one that Surefire gives in a file. */
  private Optional<Consumer<StandIn>> adopt(StartedProcess process) throws IOException {
    StepContext plain = project.job();
    Fork fork =
        new Fork(
            process,
            process.arguments().subList(1, process.arguments().size()),
            new TreeMap<>(),
            List.of(),
            key ->
                new TestWork(
                    key,
                    new TestSetup(
                        List.of(project.path("classes")),
                        new GivenProperties(
                            new TreeMap<>(Map.of("WANTED", wanted)), new TreeSet<>())),
                    List.of("Runner"),
                    Optional.empty(),
                    advice -> {}),
            new Protocol.Plain(5000));
    StepContext job =
        new StepContext(
            fork.toStep(plain.step().id(), plain.layout(), true, new Passwords()),
            fork.toWork(plain.layout()),
            Fork.policy(List.of()),
            plain.settings().withVariables(process.variables()),
            project.console,
            plain.build(),
            id -> true);
    return Optional.of(
        standIn ->
            new ForkRun(
                    job, fork, done -> outcome = done.finish().outcome(), why -> {}, () -> false)
                .behind(process, standIn));
  }
}
