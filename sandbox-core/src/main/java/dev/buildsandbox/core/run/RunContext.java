package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.FreeSpace;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.editor.RelocatedContents;
import dev.buildsandbox.core.hints.FailureHints;
import dev.buildsandbox.core.hints.Refusals;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.trace.Exit;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What the engine offers a {@link Work} for one run. Closing it clears away the files that the
 * result was read from.
 */
public final class RunContext implements Closeable {
  private final KeyedStep keyed;
  private final OutputPolicy policy;
  private final RunServices services;
  private final Console console;
  private final Path sandboxDirectory;
  private final boolean mayReuse;
  private @Nullable SandboxLifecycle lifecycle;

  /** A temporary directory is deleted at the end. Any other is reused, under the step's lock. */
  public RunContext(
      KeyedStep keyed,
      OutputPolicy policy,
      RunServices services,
      Console console,
      Path sandboxDirectory,
      boolean mayReuse) {
    this.keyed = keyed;
    this.policy = policy;
    this.services = services;
    this.console = console;
    this.sandboxDirectory = sandboxDirectory;
    this.mayReuse = mayReuse;
  }

  public KeyedStep keyed() {
    return keyed;
  }

  public RunServices services() {
    return services;
  }

  /** Takes what the work prints. */
  public Console console() {
    return console;
  }

  /** Whether a remote executor may answer with a result that it has. */
  public boolean mayReuse() {
    return mayReuse;
  }

  /** The sandbox that closing this context clears. */
  public SandboxLifecycle sandbox() {
    if (lifecycle == null) {
      lifecycle = newSandbox();
    }
    return lifecycle;
  }

  /** Makes a sandbox for work that goes on after the step. The caller has to close it. */
  public SandboxLifecycle newSandbox() {
    return new SandboxLifecycle(
        keyed.resolved(),
        services.home(),
        services.machine(),
        services.images(),
        keyed.settings(),
        console,
        sandboxDirectory);
  }

  /** Prepares a sandbox on this machine, has the work done in it, and records what came of that. */
  public RunRecord runHere(LocalRun.Performer performer) throws IOException {
    RunRecord result = runOnce(performer);
    // Its outputs may be cut short, whatever its exit code. What can be cached can be repeated.
    return keyed.resolved().isCacheable()
            && result.exit().exitCode() != null
            && sandbox().mayHaveLackedRoom(result.exit())
            && sandbox().moveToSpare(FreeSpace.NONE_LEFT)
        ? runOnce(performer)
        : result;
  }

  @Override
  public void close() throws IOException {
    if (lifecycle != null) {
      lifecycle.close();
      lifecycle = null;
    }
  }

  private RunRecord runOnce(LocalRun.Performer performer) throws IOException {
    Sandbox sandbox = sandbox().prepare(Sandbox.Use.STEP);
    LocalRun run = new LocalRun(keyed, sandbox(), sandbox, performer, services.startMillis());
    RunRecord.Builder record = policy.record(keyed, run);
    Exit exit = record.exit();
    if (exit.homeTrouble().isPresent() || sandbox().isInSpare()) {
      record.notCached(NotCached.Mishap.HOME_NOT_WRITTEN);
    } else {
      performer.disturbance().ifPresent(record::notCached);
    }
    sandbox().keepIfAsked();
    if (exit.failure().isPresent()) {
      RunRecord failed = record.build();
      return failed.error().isPresent() ? failed : record.fail(explained(failed, run)).build();
    }
    Path log = sandbox.directory().log();
    // The log of a result that is not kept is never printed again, and may be lost.
    if (record.isReusable() || Files.exists(log)) {
      record.log(StoredResult.logEntry(Digest.of(log), Files.size(log)));
    }
    return record
        .reliedOn(keyed.keys().rules().reliedOn())
        .contents(
            RelocatedContents.toStore(
                OutputTree.from(sandbox.root(), log, record.produced().appended()),
                sandbox.root(),
                keyed.keys().rules()::portableFormOf))
        .build();
  }

  private String explained(RunRecord failed, LocalRun run) throws IOException {
    Exit exit = failed.exit();
    List<String> hints = new ArrayList<>(sandbox().hintsFor(exit));
    Refusals refusals =
        new Refusals(
            keyed.resolved(),
            run.sandbox(),
            run.recorder().names(),
            services.home(),
            exit,
            services.machine().offers(Level.NAMESPACE));
    hints.addAll(refusals.hints(run.recorder().missed()));
    return new FailureHints(keyed.resolved(), keyed.settings(), failed).explain(hints);
  }
}
