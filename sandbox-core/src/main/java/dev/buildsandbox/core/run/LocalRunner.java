package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.declare.Level;
import dev.buildsandbox.core.diagnose.FailureHints;
import dev.buildsandbox.core.diagnose.Refusals;
import dev.buildsandbox.core.editing.OutputTree;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.lookup.StoredResult;
import dev.buildsandbox.core.observe.DependencyCollector;
import dev.buildsandbox.core.observe.Findings;
import dev.buildsandbox.core.process.Exit;
import dev.buildsandbox.core.resolve.Resolution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Prepares a sandbox on this machine, runs the command at its site, and sees what came of it. */
public record LocalRunner(
    Resolution resolved,
    Keys keys,
    SandboxLifecycle lifecycle,
    Site.Opener sites,
    Settings settings)
    implements Runner {
  @Override
  public RunResult run() throws IOException {
    Sandbox sandbox = lifecycle.prepare(Sandbox.Use.ACTION);
    SandboxedCommand command = lifecycle.command(sandbox);
    try (Site site = sites.open(lifecycle, sandbox)) {
      DependencyCollector dependencies = new DependencyCollector(resolved, keys, sandbox);
      Exit exit = command.run(site.watches());
      Findings findings = dependencies.observe(exit);
      Site.Harvest harvest = site.harvest(exit, dependencies, findings);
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
      return new RunResult.Success(
          exit,
          findings,
          harvest,
          StoredResult.logEntry(Digest.of(log), Files.size(log)),
          OutputTree.from(sandbox.root(), log),
          false);
    }
  }

  @Override
  public void close() throws IOException {
    lifecycle.close();
  }

  private String explained(
      Exit exit, Sandbox sandbox, DependencyCollector dependencies, Findings findings)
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
