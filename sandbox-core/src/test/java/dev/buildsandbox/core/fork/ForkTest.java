package dev.buildsandbox.core.fork;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.engine.EndedStep;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** This JVM starts real processes with the hook bound, as a plugin would. */
class ForkTest {
  @TempDir Path temp;
  private Project project;
  private final List<String> outcomes = Collections.synchronizedList(new ArrayList<>());
  private boolean printsResults;

  private record Ended(int code, String out, String err) {}

  @BeforeEach
  void bind() throws IOException {
    project = new Project(temp).traced().write("in.txt", "one\n");
    assertThat(ForkHook.bind(project.job().build().machine().usableHelpers())).isEmpty();
  }

  private Optional<Consumer<StandIn>> adopt(StartedProcess process) throws IOException {
    if (process.executable().isEmpty()) {
      return Optional.empty();
    }
    StepContext plain = project.job();
    Protocol protocol = new Protocol.Plain(5000);
    Fork fork =
        new Fork(
            process, process.arguments(), new TreeMap<>(), List.of(), ForkedWork::new, protocol);
    Passwords passwords = new Passwords();
    passwords.findInArguments(process.arguments(), List.of("from-the-settings"));
    Step action = fork.toStep(plain.step().id(), plain.layout(), printsResults, passwords);
    StepContext job =
        new StepContext(
            action,
            fork.toWork(plain.layout()),
            Fork.policy(List.of()),
            plain.settings().withVariables(process.variables()),
            project.console,
            plain.build(),
            id -> true);
    Consumer<EndedStep> finished = ended -> outcomes.add(Words.label(ended.finish().outcome()));
    return Optional.of(
        standIn ->
            new ForkRun(job, fork, finished, outcomes::add, () -> false).behind(process, standIn));
  }

  private ProcessBuilder shell(String script, String... more) {
    ProcessBuilder builder =
        new ProcessBuilder(Stream.concat(Stream.of("sh", "-c", script), Stream.of(more)).toList());
    return builder.directory(project.root.toFile());
  }

  private Process start(ProcessBuilder builder) throws IOException {
    try (ForkHook.Mark mark = ForkHook.mark(this::adopt)) {
      return builder.start();
    }
  }

  private Ended run(ProcessBuilder builder, String input) throws Exception {
    Process process = start(builder);
    try (OutputStream in = process.getOutputStream()) {
      in.write(input.getBytes(UTF_8));
    }
    String out = new String(process.getInputStream().readAllBytes(), ISO_8859_1);
    return new Ended(
        process.waitFor(), out, new String(process.getErrorStream().readAllBytes(), ISO_8859_1));
  }

  private Ended run(String script, String... more) throws Exception {
    return run(shell(script, more), "");
  }

  @Test
  void everyKindOfHitGivesTheStarterTheSameBytes() throws Exception {
    String script = "cat in.txt > out.txt; printf 'a\\0\\377'; printf warned >&2";
    Ended expected = new Ended(0, "a\0\377", "warned");
    for (int build = 0; build < 4; build++) {
      assertThat(run(script)).isEqualTo(expected);
    }
    project.sh("rm out.txt");
    assertThat(run(script)).isEqualTo(expected);
    assertThat(project.read("out.txt")).isEqualTo("one\n");
    project.write("in.txt", "two\n");
    run(script);
    assertThat(project.read("out.txt")).isEqualTo("two\n");
    assertThat(outcomes)
        .containsExactly(
            "executed", "up-to-date", "up-to-date", "up-to-date", "from-cache", "executed");
  }

  @Test
  void aResultWhoseLogIsGoneRunsAgain() throws Exception {
    for (int build = 0; build < 3; build++) {
      run("cat in.txt");
    }
    project.sh("grep -rl one " + project.home() + "/cache | xargs rm -f");
    assertThat(run("cat in.txt").out()).isEqualTo("one\n");
    assertThat(outcomes).endsWith("up-to-date", "executed");
  }

  @Test
  void aFailureKeepsItsExitCodeAndIsNeverStored() throws Exception {
    assertThat(List.of(run("echo no; exit 3"), run("echo no; exit 3")))
        .containsOnly(new Ended(3, "no\n", ""));
    assertThat(outcomes).containsExactly("failed", "failed");
  }

  @Test
  void dataOnTheStandardInputIsNeverAnsweredFromTheCache() throws Exception {
    assertThat(run(shell("cat"), "").out()).isEmpty();
    assertThat(run(shell("cat"), "data").out()).isEqualTo("data");
    assertThat(outcomes).containsExactly("executed", ForkConsole.HAS_INPUT);
  }

  @Test
  void mergedAndRedirectedStreamsGoWhereTheyWould() throws Exception {
    File file = temp.resolve("log").toFile();
    for (int build = 0; build < 2; build++) {
      assertThat(
              run(
                  shell("echo a; echo b >&2; echo c")
                      .redirectErrorStream(true)
                      .redirectOutput(file),
                  ""))
          .isEqualTo(new Ended(0, "", ""));
      assertThat(file).hasContent("a\nb\nc\n");
    }
    assertThat(run("echo a; echo b >&2; echo c")).isEqualTo(new Ended(0, "a\nc\n", "b\n"));
    assertThat(outcomes).containsExactly("executed", "up-to-date", "executed");
  }

  @Test
  void aMissingProgramStillThrows() {
    assertThatThrownBy(() -> start(new ProcessBuilder("no-such-program")))
        .isInstanceOf(IOException.class)
        .hasMessageContaining("No such file");
  }

  @Test
  void aProcessThatWeCannotStartRunsPlainly() throws Exception {
    project.write("script", "#!/usr/bin/env no-such-interpreter\n").sh("chmod +x script");
    assertThat(run(new ProcessBuilder("./script").directory(project.root.toFile()), "").code())
        .isEqualTo(127);
    assertThat(outcomes).singleElement().asString().contains("no-such-interpreter");
  }

  @Test
  void destroyingTheStandInStopsTheCommand() throws Exception {
    Process process = start(shell("echo $$; exec sleep 600"));
    process.getOutputStream().close();
    long pid = Long.parseLong(process.inputReader().readLine());
    process.destroy();
    assertThat(process.waitFor()).isEqualTo(143);
    Shell.await("the run has ended", () -> !outcomes.isEmpty());
    assertThat(ProcessHandle.of(pid)).isEmpty();
    assertThat(outcomes).containsExactly("failed");
  }

  @Test
  void otherThreadsAndLaterProcessesAreLeftAlone() throws Exception {
    ExecutorService older = Executors.newSingleThreadExecutor();
    ExecutorService inheriting = Executors.newSingleThreadExecutor();
    Callable<Integer> starting =
        () -> {
          Process process = shell("true").start();
          process.getOutputStream().close();
          return process.waitFor();
        };
    older.submit(() -> {}).get();
    try (ForkHook.Mark mark = ForkHook.mark(this::adopt)) {
      assertThat(older.submit(starting).get()).isZero();
      assertThat(outcomes).isEmpty();
      assertThat(inheriting.submit(starting).get()).isZero();
    }
    assertThat(inheriting.submit(starting).get()).isZero();
    assertThat(outcomes).containsExactly("executed");
    older.shutdown();
    inheriting.shutdown();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--proxy=http://ann:planted-word@proxy:1",
        "--password planted-word",
        "-Ddb.password=planted-word",
        "--token=planted word",
        "-pfrom-the-settings",
        "https://ann:plant@host"
      })
  void noPasswordIsStoredThoughTheCommandPrintsIt(String argument) throws Exception {
    run("true", argument);
    assertThat(run("echo \"$0\"", argument).out()).isEqualTo(argument + "\n");
    assertThat(
            project.sh(
                "grep -rlE 'plant|from-the-settings' . "
                    + project.home()
                    + "/cache "
                    + project.home()
                    + "/actions || true"))
        .isEmpty();
    assertThat(project.console.infos.toString())
        .contains("it printed a password")
        .doesNotContain("plant");
  }

  @Test
  void whatIsPrintedAsAResultSuitsOnlyCheckoutsThatWouldPrintIt() throws Exception {
    printsResults = true;
    run("basename $PWD");
    project = new Project(temp, "second");
    assertThat(run("basename $PWD").out()).isEqualTo("second\n");
    run("pwd");
    project = new Project(temp, "third");
    assertThat(run("pwd").out()).isEqualTo(project.root + "\n");
    assertThat(outcomes).endsWith("from-cache");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"date", "df .", "openssl rand -hex 4", "echo $(mktemp -u)", "cat /proc/uptime"})
  void aProgramThatTellsOfTheMomentCountsInAScriptIfItsStarterUsesTheOutput(String script)
      throws Exception {
    Needs.tool("openssl");
    run(script);
    run(script);
    printsResults = true;
    run(script + " ");
    run(script + " ");

    assertThat(outcomes).containsExactly("executed", "up-to-date", "executed", "executed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"sandbox.force", "sandbox.recheck"})
  void aRunThatItsStarterCutsOffWithdrawsTheEarlierPass(String setting) throws Exception {
    // The clock is the time of a file, which no key holds.
    String script = "echo started; [ ../clock -ot ../expiry ] || exec sleep 600";
    project.sh("touch -d yesterday ../clock; touch ../expiry");
    run(script);
    project.sh("touch -d tomorrow ../clock");
    project.settings.put(setting, "true");
    Process process = start(shell(script));
    process.getOutputStream().close();
    process.inputReader().readLine();

    process.destroy();
    process.waitFor();

    project.settings.remove(setting);
    project.sh("touch -d yesterday ../clock");
    project = new Project(temp, "second");
    run(script);
    assertThat(outcomes).containsExactly("executed", "failed", "executed");
  }

  @Test
  void suchAProgramDoesNotCountIfNothingIsPrinted() throws Exception {
    printsResults = true;
    run("t=$(mktemp); cp in.txt $t; cp $t out.txt");
    run("t=$(mktemp); cp in.txt $t; cp $t out.txt");

    assertThat(outcomes).containsExactly("executed", "up-to-date");
  }

  @Test
  void theSelfTestForANewJavaPassesOnThisOne() throws IOException {
    assertThat(ForkHook.bind(new Project(temp).traced().job().build().machine().usableHelpers()))
        .isEmpty();

    assertThat(HookTrial.passes()).isTrue();
  }
}
