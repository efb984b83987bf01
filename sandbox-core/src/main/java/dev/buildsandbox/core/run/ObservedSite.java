package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.observed.NetworkUse;
import dev.buildsandbox.core.observed.OutsideWrites;
import dev.buildsandbox.core.observed.RunTexts;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunRecorder;
import dev.buildsandbox.core.replay.ObservedView;
import dev.buildsandbox.core.replay.WorkspaceRecorder;
import dev.buildsandbox.core.replay.WorkspaceUses;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.rules.AboveTheCheckout;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.FileTrace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;

/**
 * The workspace as it is, for a step without declarations. Its trace tells what it found and did
 * there.
 *
 * @param products the paths that its earlier runs made in this checkout
 */
public record ObservedSite(
    Resolution resolved,
    Keys keys,
    ObservedView view,
    Set<String> products,
    Settings settings,
    Path log,
    Reporter reporter)
    implements Site {
  @Override
  public Set<Launch.Watch> watches() {
    return Set.of(Launch.Watch.WORKSPACE);
  }

  @Override
  public void collect(RunRecorder recorder, RunRecord.Builder record) throws IOException {
    Exit exit = record.exit();
    FileTrace trace = exit.trace();
    if (!exit.stragglers().isEmpty()) {
      // Its files may still be changing, so there is no telling what it did.
      record.notCached(new NotCached.LeftRunning(exit.stragglers()));
      return;
    }
    WorkspaceUses uses = new WorkspaceUses(view);
    OutsideWrites outside = new OutsideWrites(recorder.names());
    trace.forEach(
        use -> {
          uses.visit(use);
          outside.visit(use);
        });
    if (WorkspaceRecorder.record(
        uses,
        keys.world(),
        products,
        resolved.secrets(),
        new Progress(reporter, "collecting outputs"),
        record)) {
      trace
          .contact()
          .<NotCached>map(NotCached.MadeContact::new)
          .or(() -> trace.blindSpot().map(NotCached.PartlyObserved::new))
          .or(outside::obstacle)
          .or(() -> exit.unrepeatable().map(NotCached.StarterObjects::new))
          .ifPresent(record::notCached);
    }
    NetworkUse.record(resolved.action(), settings, record);
    if (record.isReusable()) {
      RunTexts texts =
          new RunTexts(resolved, keys.world(), view, PerRunVariables.of(settings), exit.ledger());
      AboveTheCheckout above =
          new AboveTheCheckout(
              resolved,
              recorder.names(),
              exit.ledger().usage(),
              keys.world().searches().directories());
      trace.forEach(
          use -> {
            above.visit(use);
            texts.visit(use);
          });
      record.dependOn(
          keys.world()
              .stateOf(
                  texts.dependencies(trace, record.state(), record.produced().outputs(), log)));
      record
          .dependOn(keys.world().stateOf(above.dependencies()))
          .keyedBecause(texts.keyedBecause());
    }
    recorder.findChanges(record, name -> false, reporter);
  }
}
