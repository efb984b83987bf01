package dev.buildsandbox.remote;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_REMOTE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.engine.Engine;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Network;
import dev.buildsandbox.core.inspect.Doctor;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.Content;
import dev.buildsandbox.core.remote.Endpoint;
import dev.buildsandbox.core.remote.Login;
import dev.buildsandbox.core.remote.RemoteStore;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import dev.buildsandbox.remote.api.Ops;
import dev.buildsandbox.remote.api.Reapi;
import io.grpc.Status;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever a server does, the build is right and there is one warning. */
@Tag("slow")
class GrpcFaultsTest {
  private static final String SCRIPT =
      "seq 500000 > target/out/large; for i in 1 2 3 4 5; do seq $i 170000 > target/out/$i; done; echo right > target/out/a";
  private static final Ops.Operation STARTED =
      Ops.Operation.newBuilder().setName("operation").build();
  @TempDir Path temp;
  private FakeGrpcServer server;

  @BeforeEach
  void start() throws IOException {
    server = new FakeGrpcServer();
  }

  @AfterEach
  void stop() {
    server.close();
    assertThat(server.complaints).isEmpty();
  }

  private Project machine(String name) {
    return Machines.machine(temp, name, SCRIPT, server.address(), Login.NONE);
  }

  private Project client() {
    Project project = Machines.client(temp, "client", "", server.address());
    project.writable = List.of();
    project.arguments = List.of("-c", "echo right > target/out/a");
    return project;
  }

  private static void assertRunsHere(Project project, String warning) {
    assertThat(project.build().summary()).startsWith("executed");
    assertThat(project.read("target/out/a")).isEqualTo("right\n");
    assertThat(project.console.warnings).singleElement().asString().contains(warning);
  }

  private Ops.Operation done(int code, String path) {
    Reapi.ExecuteResponse response =
        Reapi.ExecuteResponse.newBuilder()
            .setStatus(Ops.Verdict.newBuilder().setCode(code))
            .setResult(
                Reapi.ActionResult.newBuilder()
                    .setStdoutRaw(ByteString.copyFromUtf8("inline\n"))
                    .addOutputFiles(
                        Reapi.FileNode.newBuilder()
                            .setName(path)
                            .setDigest(server.put(ByteString.copyFromUtf8("remote")))))
            .build();
    return STARTED.toBuilder()
        .setDone(true)
        .setResponse(Ops.Packed.newBuilder().setValue(response.toByteString()))
        .build();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void entriesAreValidWithOrWithoutBatchesAndPassingFaultsAreRetried(boolean batches) {
    Set<String> failedOnce = ConcurrentHashMap.newKeySet();
    server.fault =
        method ->
            (!batches && method.startsWith("Batch"))
                ? Status.UNIMPLEMENTED
                : failedOnce.add(method) ? Status.UNAVAILABLE : null;
    Project first = machine("first");
    first.settings.put("sandbox.remote.timeout", "5");
    first.expect(EXECUTED);
    assertThat(first.console.warnings).isEmpty();
    machine("second").expect(FROM_REMOTE);
  }

  @ParameterizedTest
  @CsvSource({
    "GetCapabilities,OK,did not answer",
    "GetActionResult,UNAUTHENTICATED,refused the login",
    "UpdateActionResult,PERMISSION_DENIED,refused the login",
    "Write,RESOURCE_EXHAUSTED,out of space",
    "Write,OK,did not answer",
    "FindMissingBlobs,UNAVAILABLE,cannot be reached"
  })
  void aCallThatFails(String failing, Status.Code code, String warning) {
    server.fault = method -> method.equals(failing) ? code.toStatus() : null;
    Project project = machine("first");
    project.settings.put("sandbox.remote.timeout", code == Status.Code.OK ? "1" : "20");
    assertRunsHere(project, warning);
  }

  @Test
  void aServerThatIsDownIsLeftAloneAndOfflineNoneIsAsked() throws IOException {
    server.fault = method -> Status.UNAVAILABLE;
    Project project = machine("first");
    StepContext job = project.job();
    Engine.run(job);
    project.write("src/in.txt", "2");
    assertThat(Engine.run(job).outcome()).isEqualTo(EXECUTED);
    job.build().finish();
    project.connectivity =
        new Network() {
          @Override
          public boolean isOffline() {
            return true;
          }
        };
    project.write("src/in.txt", "3").expect(EXECUTED);
    assertThat(server.calls).as("one call and its retries").hasSize(3);
    server.close();
    assertRunsHere(machine("second"), "cannot be reached");
  }

  @Test
  void aBlobThatABatchRefusesIsNoticed() {
    server.batchStatus = Status.Code.RESOURCE_EXHAUSTED.value();
    assertRunsHere(machine("first"), "out of space");
    assertThat(server.calls).doesNotContain("UpdateActionResult");
  }

  @Test
  void aWrongCutOrEvictedBlob() {
    machine("first").expect(EXECUTED);
    server.served =
        data ->
            data.size() < 100_000 ? data : ByteString.copyFromUtf8("X").concat(data.substring(1));
    assertRunsHere(machine("second"), "does not match its digest");
    server.served = data -> data.size() < 3_000_000 ? data : data.substring(0, 1000);
    assertRunsHere(machine("third"), "dropped a transfer");
    server.served = data -> data;
    server.blobs.values().removeIf(data -> data.size() == "right\n".length());
    assertRunsHere(machine("fourth"), "evicted");
  }

  @Test
  void aBrokenStreamIsResumedAndLostInputsAreSentAgain() {
    server.onExecute =
        out -> {
          server.blobs.clear();
          out.onNext(done(Status.Code.FAILED_PRECONDITION.value(), ""));
          server.onExecute =
              again -> {
                again.onNext(STARTED);
                again.onError(Status.UNAVAILABLE.asException());
              };
        };
    server.onWait = out -> FakeGrpcServer.answer(out, done(0, "target/out/a"));
    Project project =
        client().rules("set b=1", "set Z=1").set("https_proxy", "http://user:password@proxy");
    assertThat(project.build().definition().isolation()).isEqualTo("remote");
    assertThat(project.read("target/out/a") + project.console.output()).isEqualTo("remoteinline\n");
    assertThat(server.command.getEnvironmentVariablesList())
        .extracting(Reapi.Pair::getName)
        .isSorted()
        .contains("Z", "b")
        .doesNotContain("https_proxy");
    assertThat(server.command.getOutputPathsList())
        .isEqualTo(server.command.getOutputDirectoriesList())
        .containsExactly("target/out");
  }

  @ParameterizedTest
  @ValueSource(strings = {"src/in.txt", "target/out/../../src/in.txt", "/escaped"})
  void aPathOutsideTheOutputsIsRefused(String path) {
    server.onExecute = out -> FakeGrpcServer.answer(out, done(0, path));
    Project project = client();
    assertRunsHere(project, "a path outside the declared outputs");
    assertThat(project.read("src/in.txt")).isEqualTo("one\n");
  }

  @Test
  void anExecutorThatHangsIsGivenUp() {
    server.onExecute =
        out -> {
          out.onNext(STARTED);
          server.fault = method -> Status.UNAVAILABLE;
        };
    Project project = client();
    project.settings.put("sandbox.remote.timeout", "2");
    assertRunsHere(project, "cannot be reached");
  }

  @Test
  void anExecutorThatNeverAnswersIsNotTheCommandsTimeOut() {
    server.onExecute = out -> {};
    Project project = client();
    project.timeout = 900;
    project.settings.put("sandbox.remote.timeout", "3");
    assertRunsHere(project, "did not answer");
  }

  @Test
  void aTimeOutOrAnInterruptCancelsTheOperation() throws InterruptedException {
    server.onExecute = out -> out.onNext(STARTED);
    Project project = client();
    project.timeout = 100;
    project.settings.put("sandbox.remote.timeout", "1");
    assertThat(project.failure()).contains("timed out");
    assertThat(server.calls).endsWith("CancelOperation");
    project.timeout = 0;
    Thread build = Workers.start("build", new FutureTask<>(project::build));
    Shell.await("it starts again", () -> Collections.frequency(server.calls, "Execute") == 2);
    Workers.pause(500);
    build.interrupt();
    build.join();
    assertThat(server.calls).endsWith("Execute", "CancelOperation");
  }

  @Test
  void aSilentServerGetsOneTryAndIsRememberedUntilTheDoctorAsks() throws IOException {
    server.fault = method -> Status.OK;
    Project project = machine("first");
    project.settings.put("sandbox.remote.timeout", "5");
    assertRunsHere(project, "did not answer");
    server.fault = method -> null;
    assertRunsHere(project.write("src/in.txt", "2"), "is not asked for 3 minutes");
    assertThat(server.calls).hasSize(1);
    StepContext job = project.job();
    assertThat(new Doctor(job.settings(), job.build()).remotes())
        .singleElement()
        .asString()
        .contains("works");
    project.write("src/in.txt", "3").expect(EXECUTED);
    assertThat(project.console.warnings).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void aLoginThatMayOnlyReadGoesOnReading(boolean announced) {
    machine("first").expect(EXECUTED);
    server.updateEnabled = !announced;
    server.fault =
        method ->
            method.contains("Update") || method.equals("Write") ? Status.PERMISSION_DENIED : null;
    Project other = machine("second").script("echo > target/other");
    other.id = "other";
    other.outputs = List.of("target/other");
    assertThat(Project.together(other, machine("second")))
        .extracting(Manifest::outcome)
        .containsExactly(EXECUTED, FROM_REMOTE);
    assertThat(other.console.warnings)
        .singleElement()
        .asString()
        .contains(announced ? "only read" : "refused the login", "uploads no more");
  }

  @Test
  void theEntryOfManyFilesHasNoLargeMessage() throws IOException {
    List<Blob> named =
        IntStream.range(0, 20_000).mapToObj(i -> Blob.of(("blob " + i).getBytes(UTF_8))).toList();
    try (RemoteStore store =
        Clients.connect(
            new Endpoint(
                URI.create(server.address()), "", 20, Login.NONE, null, new Network() {}))) {
      byte[] document = {1};
      store.upload(
          Map.of(Blob.of(document), Content.of(document)), new Progress(Reporter.SILENT, ""));
      store.writeEntry(Digest.of(document), Blob.of(document), named);
      assertThat(store.readEntry(Digest.of(document))).isEqualTo(Blob.of(document));
    }
  }

  @Test
  void fetchingInputsDoesNotCountAgainstTheTimeOut() {
    server.onExecute =
        out -> {
          out.onNext(STARTED);
          Workers.pause(3000);
          FakeGrpcServer.answer(out, done(0, "target/out/a"));
        };
    Project project = client();
    project.timeout = 100;
    assertThat(project.build().outcome()).isEqualTo(EXECUTED);
    assertThat(server.executed.getDigestFunction()).isEqualTo(1);
  }

  @Test
  void aCommandThatReachedTheServersLimitIsNotRunAgainAndTheServerHasItsSay() {
    Reapi.ExecuteResponse response =
        Reapi.ExecuteResponse.newBuilder()
            .setStatus(Ops.Verdict.newBuilder().setCode(Status.Code.DEADLINE_EXCEEDED.value()))
            .setMessage("see the page of the action")
            .build();
    server.onExecute =
        out ->
            FakeGrpcServer.answer(
                out,
                STARTED.toBuilder()
                    .setDone(true)
                    .setResponse(Ops.Packed.newBuilder().setValue(response.toByteString()))
                    .build());
    assertThat(client().failure()).contains("own limit", "see the page of the action");
    assertThat(server.calls).containsOnlyOnce("Execute");
  }

  @Test
  void aCachedResultWhoseBlobIsGoneIsExecutedAgain() {
    server.onExecute =
        out -> {
          Ops.Operation done = done(0, "target/out/a");
          server
              .blobs
              .values()
              .removeIf(
                  data ->
                      !server.executed.getSkipCacheLookup()
                          && data.toStringUtf8().equals("remote"));
          FakeGrpcServer.answer(out, done);
        };
    Project project = client();
    assertThat(project.build().definition().isolation()).isEqualTo("remote");
    assertThat(project.console.warnings).isEmpty();
  }
}
