package dev.buildsandbox.core.command;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.hints.FailureHints;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.process.CommandLog;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.RemoteExecutor;
import dev.buildsandbox.core.remote.RemoteFault;
import dev.buildsandbox.core.remote.Remotes;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.resolve.VariableReferences;
import dev.buildsandbox.core.run.OutputChecks;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.staging.PlanAgainException;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.TraceCoverage;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Runs a command on the executor. Its outputs and its log end up in the local blob store. */
final class RemoteRunner {
  private final Resolution resolved;
  private final Keys keys;
  private final Settings settings;
  private final Console console;
  private final Remotes remotes;
  private final BlobStore blobs;
  private final boolean mayReuse;
  private final Placement.OnWorker worker;
  private final ProcessOptions options;

  RemoteRunner(RunContext context, Placement.OnWorker worker, ProcessOptions options) {
    this.resolved = context.keyed().resolved();
    this.keys = context.keyed().keys();
    this.settings = context.keyed().settings();
    this.console = context.console();
    this.remotes = context.services().remotes();
    this.blobs = context.services().blobs();
    this.mayReuse = context.mayReuse();
    this.worker = worker;
    this.options = options;
  }

  RunRecord run() {
    Reporter reporter = resolved.secrets().masking(console);
    try {
      RemoteExecutor executor =
          (RemoteExecutor) remotes.connect(worker.executor(), worker.remote());
      try {
        return runOn(executor, mayReuse, reporter);
      } catch (RemoteFault e) {
        if (!mayReuse || e.kind() != RemoteFault.Kind.EVICTED) {
          throw e;
        }
        // The server's cache has a result whose files it has lost. A new one replaces that.
        return runOn(executor, false, reporter);
      }
    } catch (IOException e) {
      // Whatever kind of fault it is, the next attempt must be a local one.
      IOException lasting =
          RemoteFault.is(e, RemoteFault.Kind.EVICTED)
              ? new RemoteFault(String.valueOf(e.getMessage()))
              : e;
      remotes.report(worker.executor(), worker.remote(), lasting, reporter);
      throw new PlanAgainException(
          "the remote executor keeps failing. Unset sandbox.remote.executor.");
    }
  }

  private RunRecord runOn(RemoteExecutor executor, boolean reuse, Reporter reporter)
      throws IOException {
    long start = System.nanoTime();
    RemoteExecutor.Response response =
        executor.execute(
            new RemoteRequests(resolved, options).request(worker.remote(), reuse), blobs, reporter);
    long millis = (System.nanoTime() - start) / 1_000_000;

    boolean succeeded =
        !response.timedOut() && options.successCodes().contains(response.exitCode());
    List<Entry> outputs =
        response.outputs().stream().sorted(Comparator.comparing(Entry::path)).toList();
    FileEffects produced = FileEffects.of(outputs);
    if (!produced.isSafe()
        || !produced.staysWithin(resolved.layout(), resolved.declarations()::isOutput)) {
      throw RemoteFault.wrong("a path outside the declared outputs");
    }
    Set<Blob> wanted = new HashSet<>(List.of(response.out(), response.err()));
    Entry redirected =
        outputs.stream()
            .filter(
                output ->
                    output.isFile()
                        && layoutPath(output).equals(resolved.invocation().outputFile()))
            .findFirst()
            .orElse(null);
    outputs.stream()
        .filter(output -> output.isFile() && (succeeded || output.equals(redirected)))
        .forEach(output -> wanted.add(Blob.of(output)));
    executor.fetch(wanted, blobs, reporter);

    Path file = blobs.newTemporary();
    try {
      String tail = show(response, succeeded ? null : redirected, file);
      Entry log = StoredResult.logEntry(Digest.of(file), Files.size(file));
      if (succeeded) {
        blobs.add(log.digest(), copy -> Digest.ofCopy(file, copy));
      }
      Optional<String> failure = succeeded ? Optional.empty() : Optional.of(failureOf(response));
      Exit exit =
          Exit.unobserved(
              response.timedOut() ? null : response.exitCode(),
              response.timedOut() && options.timeoutMillis() > 0,
              millis,
              failure,
              "it ran on a remote worker",
              tail);
      return judge(exit, produced, log, response.reused());
    } finally {
      Files.deleteIfExists(file);
    }
  }

  private String failureOf(RemoteExecutor.Response response) {
    String cause =
        !response.timedOut()
            ? "exit code " + response.exitCode() + " on the remote executor."
            : options.timeoutMillis() > 0
                ? "it timed out on the remote executor, and was cancelled. Raise <timeout> if it needs longer."
                : "it timed out at the remote executor's own limit. Set a <timeout> if it needs longer.";
    return response.message().isBlank()
        ? cause
        : cause + " The server says: " + response.message().strip().replaceAll("\\p{Cntrl}", " ");
  }

  private Path layoutPath(Entry output) {
    return resolved.layout().workspace().resolve(output.path());
  }

  private RunRecord judge(Exit exit, FileEffects produced, Entry log, boolean wasReused)
      throws IOException {
    RunRecord.Builder record =
        RunRecord.unobserved(keys, exit)
            .coverage(
                new TraceCoverage(
                    exit.trace().gap(),
                    new TreeSet<>(),
                    VariableReferences.ofUnobserved(resolved)));
    if (exit.failure().isPresent()) {
      return record
          .fail(new FailureHints(resolved, settings, record.build()).explain(List.of()))
          .build();
    }
    List<Output> missing = new ArrayList<>(resolved.declarations().outputs());
    missing.removeIf(
        declared ->
            produced.outputs().stream().anyMatch(output -> declared.contains(output.path())));
    try {
      OutputChecks.requireNoneMissing(resolved.layout(), missing, produced.discarded());
    } catch (SandboxException e) {
      return record.fail(String.valueOf(e.getMessage())).build();
    }
    return record
        .reliedOn(keys.rules().reliedOn())
        .produce(produced)
        .log(log)
        .contents(blobs::copyTo)
        .reused(wasReused)
        .build();
  }

  /** Prints the output and records it for replay. Returns its end. */
  private String show(RemoteExecutor.Response response, @Nullable Entry redirected, Path file)
      throws IOException {

    try (CommandLog log = new CommandLog(file, resolved.layout().workspace())) {
      copy(response.out(), log.recording(false, console.open(false)));
      copy(response.err(), log.recording(true, console.open(true)));
      if (redirected != null) {
        copy(Blob.of(redirected), log.watching(OutputStream.nullOutputStream()));
      }
      return log.tail();
    }
  }

  private void copy(Blob blob, OutputStream target) throws IOException {
    try (target) {
      if (blob.size() > 0) {
        Files.copy(blobs.pathOf(blob.digest()), target);
      }
    }
  }
}
