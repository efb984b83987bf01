package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Room;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.command.SandboxedCommand;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.hints.FailureHints;
import dev.buildsandbox.core.hints.Refusals;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.process.Relay;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunRecorder;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.trace.Exit;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Prepares a sandbox on this machine, runs the command at its site, and sees what came of it. */
public record RunContext(
    Resolution resolved,
    Keys keys,
    SandboxLifecycle lifecycle,
    Site.Opener sites,
    Settings settings,
    Console console)
    implements Runner {
  @Override
  public RunRecord run() throws IOException {
    RunRecord result = runOnce();
    // Its outputs may be cut short, whatever its exit code. What can be cached can be repeated.
    return resolved.action().isCacheable()
            && result.exit().exitCode() != null
            && lifecycle.mayHaveLackedRoom(result.exit())
            && lifecycle.moveToSpare(Room.NONE_LEFT)
        ? runOnce()
        : result;
  }

  private RunRecord runOnce() throws IOException {
    Sandbox sandbox = lifecycle.prepare(Sandbox.Use.ACTION);
    SandboxedCommand command =
        lifecycle.command(sandbox, keys.world().files().rules().tracerOptions());
    try (Site site = sites.open(lifecycle, sandbox)) {
      RunRecorder dependencies = new RunRecorder(resolved, keys, sandbox);
      Exit exit = command.run(site.watches());
      exit.homeTrouble().ifPresent(lifecycle::warnOfHome);
      RunRecord.Builder record = collect(site, exit, dependencies);
      if (exit.homeTrouble().isPresent() || lifecycle.isInSpare()) {
        record.notCached(NotCached.Mishap.HOME_NOT_WRITTEN);
      } else {
        console
            .relay()
            .flatMap(Relay::disturbance)
            .map(NotCached.StarterObjects::new)
            .ifPresent(record::notCached);
      }
      lifecycle.keepIfAsked();
      if (exit.failure().isPresent()) {
        RunRecord failed = record.build();
        return failed.error().isPresent()
            ? failed
            : record.fail(explained(failed, sandbox, dependencies)).build();
      }
      Path log = sandbox.directory().log();
      // The log of a result that is not kept is never printed again, and may be lost.
      if (record.isReusable() || Files.exists(log)) {
        record.log(StoredResult.logEntry(Digest.of(log), Files.size(log)));
      }
      return record
          .reliedOn(keys.world().files().rules().reliedOn())
          .contents(OutputTree.from(sandbox.root(), log))
          .build();
    }
  }

  private RunRecord.Builder collect(Site site, Exit exit, RunRecorder dependencies)
      throws IOException {
    try {
      return site.collect(dependencies, exit);
    } catch (IOException | UncheckedIOException e) {
      // Only a declared step's outputs still have to be delivered.
      if (resolved.mode().hasDeclarations()) {
        throw e;
      }
      return RunRecord.unobserved(keys, exit)
          .notCached(new NotCached.UnreadableTrace(SandboxException.describe(e)));
    }
  }

  @Override
  public void close() throws IOException {
    lifecycle.close();
  }

  private String explained(RunRecord run, Sandbox sandbox, RunRecorder dependencies)
      throws IOException {
    Exit exit = run.exit();
    List<String> hints = new ArrayList<>(lifecycle.hintsFor(exit));
    Refusals refusals =
        new Refusals(
            resolved,
            sandbox,
            dependencies.names(),
            keys.world().host().home(),
            exit,
            lifecycle.offers(Level.NAMESPACE));

    hints.addAll(refusals.hints(dependencies.missed()));
    return new FailureHints(resolved, settings, run).explain(hints);
  }
}
