package dev.buildsandbox.core.thread;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.testing.Calls;
import dev.buildsandbox.core.testing.Project;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class CallRunTest {
  @TempDir Path temp;
  private Calls calls;
  private Project project;

  @BeforeEach
  void prepare() {
    calls = new Calls(temp);
    project = calls.project.write("in.txt", "one");
  }

  private String copy() throws IOException {
    Files.writeString(
        Files.createDirectories(project.path("target")).resolve("out.txt"), project.read("in.txt"));
    return "copied " + project.path("in.txt");
  }

  @Test
  void aHitGivesTheFilesAndTheResultWithThePathsOfItsOwnCheckout() {
    calls.expectStored(this::copy);
    calls.expect(UP_TO_DATE, this::copy);

    Calls other = new Calls(new Project(temp, "second").write("in.txt", "one"));
    other.expect(FROM_CACHE, () -> "not called");
    assertThat(other.result).isEqualTo("copied " + other.project.path("in.txt"));
    assertThat(other.project.read("target/out.txt")).isEqualTo("one");

    project.write("in.txt", "two");
    assertThat(calls.expectStored(this::copy).summary()).contains("input in.txt changed");
  }

  @Test
  void aFailureReachesTheCallerAndIsNeverStored() {
    IOException own = new IOException("its own");
    assertThatThrownBy(
            () ->
                calls.run(
                    () -> {
                      throw own;
                    }))
        .isSameAs(own);
    assertThat(calls.manifest.outcome()).isEqualTo(FAILED);
    calls.expect(FAILED, () -> "failed");
    assertThat(calls.result).isEqualTo("failed");
    calls.expectStored(this::copy);
  }

  @Test
  void aVariableCountsOnlyIfItIsRead() {
    Calls.Body byName = () -> System.getenv("HOME") + System.getenv("NOT_SET");
    project.set("UNASKED", "old");
    calls.expectStored(byName);
    project.set("UNASKED", "new");
    calls.expect(UP_TO_DATE, byName);
    project.set("NOT_SET", "now");
    assertThat(calls.expectStored(byName).summary()).contains("NOT_SET");
    project.set("HOME", "/elsewhere");
    assertThat(calls.expectStored(byName).summary()).contains("variable HOME changed");
  }

  @ParameterizedTest
  @ValueSource(strings = {"entries", "names", "values", "builder", "process"})
  void aCopyOfAllVariablesCountsAllButThePerRunOnes(String way) {
    // The JDK keeps a view that it has handed out.
    assertThat(System.getenv().entrySet()).isNotEmpty();
    // And the JIT compiler builds its constants into a method that is called often.
    for (int call = 0; call < 20_000; call++) {
      assertThat(new ProcessBuilder().environment().size()).isEqualTo(System.getenv().size());
    }
    Calls.Body all =
        () ->
            ""
                + switch (way) {
                  case "entries" -> new HashMap<>(System.getenv()).isEmpty();
                  case "names" ->
                      System.getenv().keySet().stream().map(System::getenv).toList().isEmpty();
                  case "values" -> System.getenv().values().contains("some");
                  case "builder" -> new ProcessBuilder().environment().isEmpty();
                  default -> new ProcessBuilder("/bin/true").start().waitFor();
                };
    project.process.remove("HOME");
    project.set("ANY", "old").set("GITHUB_RUN_ID", "1");
    calls.expectStored(all);
    project.set("GITHUB_RUN_ID", "2");
    calls.expect(UP_TO_DATE, all);
    project.set("ANY", "new");
    calls.expectStored(all);
  }

  @Test
  void aPerRunVariableThatIsAskedForCountsBesideACopyOfAll() {
    project.settings.put("sandbox.perRun.add", "HOME");
    Calls.Body both =
        () ->
            System.getenv().keySet().stream().map(System::getenv).toList().isEmpty()
                + ""
                + System.getenv("HOME").isEmpty();
    assertThat(Project.variable(calls.expectStored(both), "HOME").keyedBecause())
        .contains("asked for it by name");
  }

  @Test
  void aVariableThatIsKeptFromKeysKeepsTheResultOutOfTheCache() {
    project.process.remove("HOME");
    assertThat(calls.expect(EXECUTED, () -> "" + System.getenv("HOME")).notCachedBecause())
        .contains("it read the variable HOME");
  }

  @Test
  void theFilesOfAProcessCountAndOneThatIsLeftRunningIsNotStored() throws InterruptedException {
    Calls.Body awaited =
        () -> {
          Process cat = new ProcessBuilder("/bin/cat", project.path("in.txt").toString()).start();
          cat.waitFor();
          return new String(cat.getInputStream().readAllBytes(), UTF_8);
        };
    calls.expectStored(awaited);
    project.write("in.txt", "two");
    calls.expectStored(awaited);
    assertThat(calls.result).isEqualTo("two");

    project.write("in.txt", "three");
    List<Process> left = new ArrayList<>();
    try {
      assertThat(
              calls
                  .expect(EXECUTED, () -> "" + left.add(new ProcessBuilder("/bin/cat").start()))
                  .notCachedBecause())
          .contains("running");
    } finally {
      assertThat(left.get(0).destroyForcibly().waitFor()).isNotZero();
    }
  }

  @Test
  void aHitPrintsAndSetsWhatTheCallDid() {
    Calls.Body loud =
        () -> {
          System.out.printf("%s é%n", "said");
          System.setProperty("set.by.call", "value");
          return "";
        };
    PrintStream usual = System.out;
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    System.setOut(new PrintStream(printed, true, UTF_8));
    try {
      calls.expectStored(loud);
      System.clearProperty("set.by.call");
      calls.expect(UP_TO_DATE, loud);
      assertThat(System.clearProperty("set.by.call")).isEqualTo("value");
    } finally {
      System.setOut(usual);
    }
    assertThat(printed.toString(UTF_8)).isEqualTo("said é\nsaid é\n");
  }

  @Test
  void whatIsLeftForTheEndOfTheJvmIsNotStored() {
    assertThat(
            calls
                .expect(
                    EXECUTED,
                    () -> {
                      project.path("doomed").toFile().deleteOnExit();
                      return "";
                    })
                .notCachedBecause())
        .contains("doomed to be deleted");
    Thread hook = new Thread(() -> {});
    assertThat(
            calls
                .expect(
                    EXECUTED,
                    () -> {
                      Runtime.getRuntime().addShutdownHook(hook);
                      return "";
                    })
                .notCachedBecause())
        .contains("shutdown hook");
    assertThat(Runtime.getRuntime().removeShutdownHook(hook)).isTrue();
  }

  @Test
  void aDownloadIsNotStored() throws IOException {
    try (ServerSocket server = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      assertThat(
              calls
                  .expect(
                      EXECUTED,
                      () -> {
                        new Socket(server.getInetAddress(), server.getLocalPort()).close();
                        return "";
                      })
                  .notCachedBecause())
          .contains("reached the network or a server");
    }
  }

  @Test
  void aPoolThatIsBornInAStepIsSeenThereAndGoesOnWorking() throws Exception {
    ExecutorService pool = Executors.newSingleThreadExecutor();
    try {
      Calls.Body inPool = () -> pool.submit(() -> project.read("in.txt")).get();
      assertThat(calls.expectStored(inPool).effects().files()).containsKey("in.txt");
      project.write("in.txt", "two");
      assertThat(inPool.run()).isEqualTo("two");

      assertThat(calls.expect(EXECUTED, inPool).notCachedBecause())
          .contains("a thread that an earlier step has left");
    } finally {
      pool.shutdown();
      assertThat(pool.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void anOlderThreadThatWorksForTheStepKeepsItOutOfTheCache(boolean stealsWork) throws Exception {
    ExecutorService pool = stealsWork ? new ForkJoinPool(1) : Executors.newSingleThreadExecutor();
    try {
      Calls.Body inPool =
          () -> CompletableFuture.supplyAsync(() -> project.read("in.txt"), pool).get();
      assertThat(inPool.run()).isEqualTo("one");
      assertThat(calls.expect(EXECUTED, inPool).notCachedBecause())
          .contains("of a shared pool ran meanwhile");
    } finally {
      pool.shutdown();
      assertThat(pool.awaitTermination(1, TimeUnit.MINUTES)).isTrue();
    }
  }

  @Test
  void anArchiveThatTheJdkKeepsOpenStillCounts() throws IOException {
    project.writeJar("lib.jar", "one", 0);
    String entry;
    try (ZipFile jar = new ZipFile(project.path("lib.jar").toFile())) {
      entry = jar.entries().nextElement().getName();
    }
    Calls.Body byUrl =
        () -> {
          try (InputStream in =
              URI.create("jar:" + project.path("lib.jar").toUri() + "!/" + entry)
                  .toURL()
                  .openStream()) {
            return new String(in.readAllBytes(), UTF_8);
          }
        };
    URI.create("jar:" + project.path("lib.jar").toUri() + "!/" + entry)
        .toURL()
        .openStream()
        .close();
    calls.expectStored(byUrl);
    project.sh("rm lib.jar");
    project.writeJar("lib.jar", "two", 0);
    calls.expectStored(byUrl);
    assertThat(calls.result).isEqualTo("two");
  }

  @Test
  @Timeout(60)
  void ifTheLauncherIsKilledTheCallGoesOnUnobserved() {
    Manifest manifest =
        calls.expect(
            EXECUTED,
            () -> {
              List<ProcessHandle> launchers =
                  ProcessHandle.current()
                      .children()
                      .filter(
                          child ->
                              child
                                  .info()
                                  .command()
                                  .orElse("")
                                  .startsWith(project.home().toString()))
                      .toList();
              assertThat(launchers).hasSize(1);
              launchers.get(0).destroyForcibly();
              for (int i = 0; i < 100; i++) {
                copy();
              }
              return "done";
            });
    assertThat(calls.result).isEqualTo("done");
    assertThat(manifest.notCachedBecause()).contains("was lost");
    calls.expectStored(this::copy);
  }

  @Test
  @Timeout(60)
  void anInterruptReachesTheCall() {
    Thread caller = Thread.currentThread();
    assertThatThrownBy(
            () ->
                calls.run(
                    () -> {
                      caller.interrupt();
                      new CountDownLatch(1).await();
                      return "";
                    }))
        .isInstanceOf(InterruptedException.class);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void theCallHasTheThreadLocalsOfItsCaller() {
    ThreadLocal<String> scope = new ThreadLocal<>();
    scope.set("entered");
    calls.expectStored(scope::get);
    assertThat(calls.result).isEqualTo("entered");
  }

  @Test
  void theFirstSampleOfARecordOpens() throws IOException {
    assertThat(
            CallRecord.parse(
                Files.readAllBytes(Path.of("src/test/resources/formats/1/call")),
                project.step().layout()))
        .containsExactly(
            List.of("out", "a line\n"), List.of("sources", project.path("target/made").toString()));
  }

  @Test
  void theJvmIsLeftAsItWas() throws NoSuchFieldException {
    List<PrivateField> fields =
        List.of(
            PrivateField.of(System.getenv(), "m"),
            PrivateField.of(System.getProperties(), "map"),
            PrivateField.of(System.class, "out"));
    List<Object> before = fields.stream().map(PrivateField::find).toList();
    calls.expectStored(this::copy);
    assertThat(fields)
        .map(PrivateField::find)
        .zipSatisfy(before, (now, earlier) -> assertThat(now).isSameAs(earlier));
    assertThat(URLConnection.getDefaultUseCaches("jar")).isTrue();
  }

  @Test
  void aResultDependsOnThoseOfTheStepsThatRanBeforeIt() {
    calls.earlierResults.putAll(Map.of("test:app:first", "one", "test:app:hit", "one"));
    calls.ranBefore.add("test:app:first");
    calls.expectStored(this::copy);
    calls.earlierResults.put("test:app:hit", "two");
    calls.expect(UP_TO_DATE, this::copy);
    calls.earlierResults.put("test:app:first", "two");
    assertThat(calls.expectStored(this::copy).summary())
        .contains("the result of app:first changed");
  }

  @Test
  void theEmptyDirectoriesOfTheLastRunDoNotKeepAResultFromFittingAndStay() {
    calls.emptied = List.of(project.path("target/classes"));
    Calls.Body compile =
        () -> {
          Path directory = project.path("target/classes").resolve(project.read("in.txt"));
          boolean wasThere = Files.exists(directory);
          Files.writeString(Files.createDirectories(directory).resolve("A.class"), "code");
          return "" + wasThere;
        };
    calls.expectStored(compile);
    project.sh("rm target/classes/one/A.class");
    calls.expect(FROM_CACHE, compile);

    project.write("in.txt", "two").sh("rm target/classes/one/A.class");
    calls.expectStored(compile);
    assertThat(project.path("target/classes/one")).isEmptyDirectory();
  }

  @Test
  void aRecheckTellsADateApartFromADifference() {
    List<String> texts =
        new ArrayList<>(
            List.of(
                "made 2026-03-01T12:00:00",
                "made 2027-04-02T13:01:01",
                "other 2027-04-02T13:01:01"));
    Calls.Body stamping =
        () ->
            ""
                + Files.writeString(
                    Files.createDirectories(project.path("target")).resolve("report"),
                    texts.remove(0));
    calls.expectStored(stamping);
    project.settings.put("sandbox.recheck", "true");

    assertThat(calls.expect(EXECUTED, stamping).recheck().differences()).isEmpty();
    assertThat(project.console.infos)
        .anyMatch(
            line ->
                line.contains(
                    "only a date or an id that the tool writes differs in target/report"));
    assertThat(calls.expect(EXECUTED, stamping).recheck().inWords())
        .containsExactly("target/report: its content differs");
  }
}
