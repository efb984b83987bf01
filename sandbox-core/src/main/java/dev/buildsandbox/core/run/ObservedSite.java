package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.observed.NetworkUse;
import dev.buildsandbox.core.observed.OutsideWrites;
import dev.buildsandbox.core.observed.TextScan;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunRecorder;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.replay.WorkspaceRecorder;
import dev.buildsandbox.core.replay.WorkspaceUses;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.FileTrace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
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
    ObservedFiles view,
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
  public RunRecord.Builder collect(RunRecorder recorder, Exit exit) throws IOException {
    FileTrace trace = exit.trace();
    WorkspaceUses uses = new WorkspaceUses(view);
    OutsideWrites outside = new OutsideWrites(recorder.names());
    TextScan texts = new TextScan(view, resolved.secrets());
    RunRecord.Builder record = recorder.observe(exit, List.of(uses, outside, texts));
    if (!exit.stragglers().isEmpty()) {
      // Its files may still be changing, so there is no telling what it did.
      return record.notCached(new NotCached.LeftRunning(exit.stragglers()));
    }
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
    NetworkUse.record(resolved.action(), settings, view.rules(), record);
    if (record.isReusable()) {
      texts.feed(recorder.readers(), record, log);
      recorder.showOutputs(record);
    }
    recorder.findChanges(record, name -> false, reporter);
    return record;
  }
}
