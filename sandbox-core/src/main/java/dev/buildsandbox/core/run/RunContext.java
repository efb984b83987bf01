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
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.recording.Findings;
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
import java.util.Optional;

/** Prepares a sandbox on this machine, runs the command at its site, and sees what came of it. */
public record RunContext(
    Resolution resolved,
    Keys keys,
    SandboxLifecycle lifecycle,
    Site.Opener sites,
    Settings settings)
    implements Runner {
  @Override
  public RunResult run() throws IOException {
    RunResult result = runOnce();
    // Its outputs may be cut short, whatever its exit code. What can be cached can be repeated.
    return resolved.action().isCacheable()
            && result.exit().exitCode() != null
            && lifecycle.mayHaveLackedRoom(result.exit())
            && lifecycle.moveToSpare(Room.NONE_LEFT)
        ? runOnce()
        : result;
  }

  private RunResult runOnce() throws IOException {
    Sandbox sandbox = lifecycle.prepare(Sandbox.Use.ACTION);
    SandboxedCommand command = lifecycle.command(sandbox);
    try (Site site = sites.open(lifecycle, sandbox)) {
      RunRecorder dependencies = new RunRecorder(resolved, keys, sandbox);
      Exit exit = command.run(site.watches());
      command.trouble().ifPresent(lifecycle::warnOfHome);
      Collected collected = collect(site, exit, dependencies);
      Findings findings = collected.findings();
      Optional<String> objection =
          command.trouble().isPresent() || lifecycle.isInSpare()
              ? Optional.of("sandbox.home could not be written")
              : command.disturbance();
      Site.Harvest harvest =
          objection.map(collected.harvest()::butUncached).orElse(collected.harvest());
      lifecycle.keepIfAsked();
      if (harvest.error().isPresent() || exit.failure().isPresent()) {
        return new RunResult.Failure(
            exit,
            findings,
            harvest.produced().discarded(),
            harvest.error().isPresent()
                ? harvest.error().get()
                : explained(exit, sandbox, dependencies, findings));
      }

      Path log = sandbox.directory().log();
      // The log of a result that is not kept is never printed again, and may be lost.
      boolean hasLog = harvest.doubts().isEmpty() || Files.exists(log);
      return new RunResult.Success(
          exit,
          findings,
          harvest,
          hasLog
              ? StoredResult.logEntry(Digest.of(log), Files.size(log))
              : StoredResult.logEntry(Digest.of(new byte[0]), 0),
          OutputTree.from(sandbox.root(), log),
          false);
    }
  }

  private record Collected(Findings findings, Site.Harvest harvest) {}

  private Collected collect(Site site, Exit exit, RunRecorder dependencies) throws IOException {
    try {
      Findings findings = dependencies.observe(exit);
      return new Collected(findings, site.harvest(exit, dependencies, findings));
    } catch (IOException | UncheckedIOException e) {
      // Only a declared step's outputs still have to be delivered.
      if (resolved.mode().hasDeclarations()) {
        throw e;
      }
      String why = "what it used could not be looked at: " + SandboxException.describe(e);
      return new Collected(
          Findings.assumed(keys, exit),
          Site.Harvest.of(FileEffects.NOTHING, List.of())
              .butUncached(resolved.secrets().mask(why)));
    }
  }

  @Override
  public void close() throws IOException {
    lifecycle.close();
  }

  private String explained(Exit exit, Sandbox sandbox, RunRecorder dependencies, Findings findings)
      throws IOException {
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
    return new FailureHints(resolved, settings, exit, findings).explain(hints);
  }
}
