package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.files.IndexedStatuses;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunRecorder;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.replay.WorkspaceAccesses;
import dev.buildsandbox.core.replay.WorkspaceRecorder;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.LocalRun;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.FileTrace;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Works out from its trace what a step without declarations found and did. */
final class ObservedRecording implements LocalRun.Recording {
  private final KeyedStep keyed;
  private final ObservedFiles files;
  private final LocalRun run;
  private @Nullable PickedWords words;

  ObservedRecording(KeyedStep keyed, ObservedFiles files, LocalRun run) {
    this.keyed = keyed;
    this.files = files;
    this.run = run;
  }

  @Override
  public FileTrace.Visitor readAhead(RunRecorder recorder) {
    return access -> {
      if (!files.isOurs(access.path())) {
        words(recorder).readAhead(access);
      }
    };
  }

  private synchronized PickedWords words(RunRecorder recorder) {
    if (words == null) {
      words = new PickedWords(keyed, recorder.contents());
    }
    return words;
  }

  @Override
  public RunRecord.Builder from(RunRecorder recorder, Exit exit) throws IOException {
    try (IndexedStatuses taken = files.index().takeStatuses(keyed.layout().workspace())) {
      return record(recorder, exit);
    }
  }

  private RunRecord.Builder record(RunRecorder recorder, Exit exit) throws IOException {
    FileTrace trace = exit.trace();
    WorkspaceAccesses accesses = new WorkspaceAccesses(files);
    OutsideWrites outside = new OutsideWrites(recorder.names());
    TextScan texts =
        new TextScan(keyed, files, recorder.names(), words(recorder), run.buildStartMillis());
    RunRecord.Builder record = recorder.observe(exit, List.of(accesses, outside, texts));
    if (!exit.leftovers().isEmpty()) {
      // Its files may still be changing, so there is no telling what it did.
      return record.notCached(new NotCached.LeftRunning(exit.leftovers()));
    }

    if (WorkspaceRecorder.record(
        accesses,
        keyed.world(),
        keyed.memory().products(),
        keyed.secrets(),
        new Progress(keyed.reporter(), "collecting outputs"),
        record)) {
      trace
          .contact()
          .<NotCached>map(NotCached.MadeContact::new)
          .or(() -> trace.blindSpot().map(NotCached.PartlyObserved::new))
          .or(outside::obstacle)
          .or(() -> exit.unrepeatable().map(NotCached.StarterObjects::new))
          .ifPresent(record::notCached);
    }
    NetworkUse.record(keyed, record);
    if (record.isReusable()) {
      texts.feed(recorder, record, run.sandbox().directory().log());
      recorder.showOutputs(record);
    }
    recorder.findChanges(record, name -> false, keyed.reporter());
    return record;
  }
}
