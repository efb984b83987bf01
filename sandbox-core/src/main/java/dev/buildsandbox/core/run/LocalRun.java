package dev.buildsandbox.core.run;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunRecorder;
import dev.buildsandbox.core.staging.OutputArea;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.ReadList;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One run on this machine, in a sandbox that is ready. An {@link OutputPolicy} says when it starts.
 */
public final class LocalRun {
  /** The part of a {@link Work} that does it. */
  public interface Performer {
    /** The trace must show the further things too, besides those that the settings ask for. */
    Exit perform(Sandbox sandbox, Set<Launch.Watch> further) throws IOException;

    /** Why the files that have just been collected may not be the step's alone. */
    default Optional<NotCached> disturbance() {
      return Optional.empty();
    }
  }

  /** Works out what a run used and left. */
  public interface Recording {
    /**
     * Takes each file that the work reads, while that still runs. It only prepares, and may miss
     * some.
     */
    default FileTrace.Visitor readAhead(RunRecorder recorder) {
      return recorder.contents()::readIfKeyed;
    }

    RunRecord.Builder from(RunRecorder recorder, Exit exit) throws IOException;
  }

  private final KeyedStep keyed;
  private final SandboxLifecycle lifecycle;
  private final Sandbox sandbox;
  private final Performer performer;
  private final long buildStartMillis;
  private @Nullable RunRecorder recorder;

  LocalRun(
      KeyedStep keyed,
      SandboxLifecycle lifecycle,
      Sandbox sandbox,
      Performer performer,
      long buildStartMillis) {
    this.buildStartMillis = buildStartMillis;
    this.keyed = keyed;
    this.lifecycle = lifecycle;
    this.sandbox = sandbox;
    this.performer = performer;
  }

  public Sandbox sandbox() {
    return sandbox;
  }

  public long buildStartMillis() {
    return buildStartMillis;
  }

  public OutputArea openOutputArea(OutputTree outputs) throws IOException {
    return lifecycle.openOutputArea(outputs);
  }

  public Exit perform(Set<Launch.Watch> further, Recording recording) throws IOException {
    recorder = new RunRecorder(keyed.resolved(), keyed.keys(), sandbox);
    Exit exit;
    try (ReadList reads =
        keyed.resolved().isCacheable() && keyed.resolved().watchesFiles()
            ? new ReadList(sandbox.directory().trace(), recording.readAhead(recorder))
            : null) {
      exit = performer.perform(sandbox, further);
    }
    exit.homeTrouble().ifPresent(lifecycle::warnOfHome);
    return exit;
  }

  /**
   * Has the work done and recorded, for a step whose outputs are where they belong when it ends.
   * Trouble with its trace then only keeps it out of the cache.
   */
  public RunRecord.Builder performInPlace(Set<Launch.Watch> further, Recording recording)
      throws IOException {
    Exit exit = perform(further, recording);
    try {
      return recording.from(recorder(), exit);
    } catch (IOException | UncheckedIOException e) {
      return RunRecord.unobserved(keyed.keys(), exit)
          .notCached(new NotCached.UnreadableTrace(SandboxException.describe(e)));
    }
  }

  /** Has the work done for a step of which nothing is kept. */
  public RunRecord.Builder performUncollected() throws IOException {
    return performInPlace(Set.of(), (used, exit) -> used.observe(exit, List.of()));
  }

  /** Call it only after the work is done. */
  public RunRecorder recorder() {
    return requireNonNull(recorder);
  }
}
