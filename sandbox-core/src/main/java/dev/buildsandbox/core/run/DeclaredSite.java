package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.cache.ReplayConditions;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.recording.Findings;
import dev.buildsandbox.core.recording.RunRecorder;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.rules.HeldRoots;
import dev.buildsandbox.core.staging.Collector;
import dev.buildsandbox.core.staging.OutputArea;
import dev.buildsandbox.core.step.Staging;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.Stragglers;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;

/** Collects and checks the outputs that an action has declared. */
public record DeclaredSite(
    Resolution resolved, Keys keys, Sandbox sandbox, OutputArea area, Reporter reporter)
    implements Site {
  @Override
  public Harvest harvest(Exit exit, RunRecorder dependencies, Findings findings)
      throws IOException {
    SortedSet<String> discarded = new TreeSet<>();
    try {
      area.baseline().takeReadsFrom(exit.trace(), sandbox.seenRoot());
      OutputArea.Aftermath left =
          area.finish(
              new Collector(
                  resolved.action(),
                  resolved.inputs().staged(),
                  sandbox.seenRoot(),
                  sandbox.directory().log()),
              exit.failure().isEmpty(),
              new Progress(reporter, "collecting outputs"));
      FileEffects produced = left.collected().produced();
      for (String name : produced.discarded()) {
        discarded.add(resolved.secrets().mask(name));
      }
      findings
          .state()
          .addAll(keys.world().stateOf(Dependency.Section.TOOL, left.neighbours()))
          .addAll(keys.world().stateOf(Dependency.Section.PROBE, left.unreadNeighbours()));
      List<Reason> doubts =
          dependencies.changedDuringRun(
              findings.state(), area::isOwnWrite, left.usedUp(), reporter);
      if (wasWritingAnOutput(exit.stragglers())) {
        doubts.add(
            new Reason(
                Reason.Kind.NOT_CACHEABLE,
                resolved.secrets().mask(exit.stragglers().inWords().orElseThrow())));
      }
      OutputChecks.requireNoSecret(resolved.secrets(), area, sandbox.root(), produced.outputs());
      requireSourcesIntact(doubts);
      if (exit.failure().isEmpty()) {
        OutputChecks.requireAll(resolved.layout(), left.collected());
        OutputChecks.hintAtSandboxPath(sandbox, produced.outputs(), reporter);
        if (resolved.action().isCacheable()) {
          findings
              .state()
              .addAll(
                  keys.world()
                      .stateOf(
                          HeldRoots.inOutputs(
                              keys.world().roots(), sandbox.root(), produced.outputs())));
        }
      }
      return Harvest.of(produced.withDiscarded(discarded), doubts);
    } catch (SandboxException e) {
      return new Harvest(
          FileEffects.NOTHING.withDiscarded(discarded),
          List.of(),
          ReplayConditions.NONE,
          Optional.empty(),
          Optional.of(String.valueOf(e.getMessage())));
    }
  }

  @Override
  public void close() throws IOException {
    area.close();
  }

  private boolean wasWritingAnOutput(Stragglers stragglers) {
    String root = sandbox.seenRoot() + "/";
    for (String file : stragglers.writing()) {
      if (file.startsWith(root)
          && resolved.declarations().isOutput(file.substring(root.length()))) {
        return true;
      }
    }
    return false;
  }

  private void requireSourcesIntact(List<Reason> doubts) {
    if (resolved.placement().isEnforced() || resolved.placement().staging() != Staging.SYMLINK) {
      return;
    }
    for (Reason doubt : doubts) {
      if (doubt.kind() == Reason.Kind.INPUT_CHANGED
          && resolved.inputs().staged().find(doubt.name()) != null) {
        throw new SandboxException(
            "the source "
                + doubt.name()
                + " was changed during the run, and with symlink staging a command's writes go through to it. Check that file, and use <staging>copy</staging>.");
      }
    }
  }
}
