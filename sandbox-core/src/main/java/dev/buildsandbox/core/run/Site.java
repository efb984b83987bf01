package dev.buildsandbox.core.run;

import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunRecorder;
import dev.buildsandbox.core.trace.Exit;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/**
 * Where a command runs, and what is made of the files that it leaves. It is opened just before the
 * command starts.
 */
public interface Site extends Closeable {
  /** Makes a site ready. */
  interface Opener {
    Site open(SandboxLifecycle lifecycle, Sandbox sandbox) throws IOException;
  }

  /** Keeps nothing. */
  Site BARE = (recorder, exit) -> recorder.observe(exit, List.of());

  /** What the launcher is to watch for it. */
  default Set<Launch.Watch> watches() {
    return Set.of();
  }

  /** Adds to the record what the command left, and what else its result depends on. */
  RunRecord.Builder collect(RunRecorder recorder, Exit exit) throws IOException;

  @Override
  default void close() throws IOException {}
}
