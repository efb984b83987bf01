package dev.buildsandbox.core.declared;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunRecorder;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.LocalRun;
import dev.buildsandbox.core.run.OutputChecks;
import dev.buildsandbox.core.staging.Collector;
import dev.buildsandbox.core.staging.OutputArea;
import dev.buildsandbox.core.step.Staging;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.LeftoverProcesses;
import java.io.IOException;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/** Collects and checks the outputs that a step has declared. */
final class DeclaredRecording implements LocalRun.Recording {
  private final Resolution resolved;
  private final World world;
  private final Reporter reporter;
  private final Sandbox sandbox;
  private final OutputArea area;

  DeclaredRecording(KeyedStep keyed, Sandbox sandbox, OutputArea area) {
    this.resolved = keyed.resolved();
    this.world = keyed.world();
    this.reporter = keyed.reporter();
    this.sandbox = sandbox;
    this.area = area;
  }

  @Override
  public RunRecord.Builder from(RunRecorder recorder, Exit exit) throws IOException {
    RunRecord.Builder record = recorder.observe(exit, List.of());
    SortedSet<String> discarded = new TreeSet<>();
    try {
      area.baseline().takeReadsFrom(exit.trace(), sandbox.seenRoot());
      Collector collector =
          new Collector(
              resolved.step(),
              resolved.inputs().staged(),
              sandbox.seenRoot(),
              sandbox.directory().log());
      area.finish(collector, world, new Progress(reporter, "collecting outputs"), record);
      FileEffects produced = record.produced();
      for (String name : produced.discarded()) {
        discarded.add(resolved.secrets().mask(name));
      }
      recorder.findChanges(record, area::isOwnWrite, reporter);
      if (wasWritingAnOutput(exit.leftovers())) {
        record.notCached(new NotCached.LeftRunning(exit.leftovers()));
      }
      OutputChecks.requireNoSecret(resolved.secrets(), area, sandbox.root(), produced.outputs());
      requireSourcesIntact(record.changedMeanwhile().reasons());
      if (exit.failure().isEmpty()) {
        OutputChecks.requireNoneSpecial(collector.special());
        OutputChecks.requireNoneMissing(
            resolved.layout(), collector.missing(), produced.discarded());
        OutputChecks.hintAtSandboxPath(sandbox, produced.outputs(), reporter);
        if (resolved.isCacheable()) {
          recorder.showOutputs(record);
        }
      }
      return record.produce(produced.withDiscarded(discarded));
    } catch (SandboxException e) {
      return record
          .produce(FileEffects.NOTHING.withDiscarded(discarded))
          .fail(String.valueOf(e.getMessage()));
    }
  }

  private boolean wasWritingAnOutput(LeftoverProcesses leftovers) {
    String root = sandbox.seenRoot() + "/";
    for (String file : leftovers.writing()) {
      if (file.startsWith(root)
          && resolved.declarations().isOutput(file.substring(root.length()))) {
        return true;
      }
    }
    return false;
  }

  private void requireSourcesIntact(List<Reason> reasonsAgainstReuse) {
    if (resolved.placement().isEnforced() || resolved.placement().staging() != Staging.SYMLINK) {
      return;
    }
    for (Reason against : reasonsAgainstReuse) {
      if (against.kind() == Reason.Kind.INPUT_CHANGED
          && resolved.inputs().staged().find(against.name()) != null) {
        throw new SandboxException(
            "the source "
                + against.name()
                + " was changed during the run, and with symlink staging a command's writes go through to it. Check that file, and use <staging>copy</staging>.");
      }
    }
  }
}
