package dev.buildsandbox.core.run;

import dev.buildsandbox.core.cache.ReplayConditions;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.recording.Findings;
import dev.buildsandbox.core.recording.RunRecorder;
import dev.buildsandbox.core.trace.Exit;
import java.io.Closeable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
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

  /**
   * What a command left.
   *
   * @param doubts why it must not be used again
   * @param unrestorable why it can be up to date, but must not go into a cache
   * @param error why it is no result, though the command may have succeeded
   */
  record Harvest(
      FileEffects produced,
      List<Reason> doubts,
      ReplayConditions footprint,
      Optional<String> unrestorable,
      Optional<String> error) {
    public static Harvest of(FileEffects produced, List<Reason> doubts) {
      return new Harvest(
          produced, doubts, ReplayConditions.NONE, Optional.empty(), Optional.empty());
    }

    Harvest butUncached(String why) {
      List<Reason> all = new ArrayList<>(doubts);
      all.add(0, new Reason(Reason.Kind.NOT_CACHEABLE, why));
      return new Harvest(produced, all, footprint, unrestorable, error);
    }
  }

  /** Keeps nothing. */
  Site BARE = (exit, dependencies, findings) -> Harvest.of(FileEffects.NOTHING, List.of());

  /** What the launcher is to watch for it. */
  default Set<Launch.Watch> watches() {
    return Set.of();
  }

  /** Adds to the findings what else the result rests on. */
  Harvest harvest(Exit exit, RunRecorder dependencies, Findings findings) throws IOException;

  @Override
  default void close() throws IOException {}
}
