package dev.buildsandbox.core.staging;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.recording.RunRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Collection;

/** A copy of the inputs, from which nothing reaches the workspace until it is published. */
public final class StagedArea implements OutputArea {

  private final Mirror mirror;
  private final Baseline baseline;

  public StagedArea(Mirror mirror, Baseline baseline) {
    this.mirror = mirror;
    this.baseline = baseline;
  }

  @Override
  public Baseline baseline() {
    return baseline;
  }

  @Override
  public void finish(Collector collector, World world, Progress progress, RunRecord.Builder record)
      throws IOException {
    if (record.exit().failure().isEmpty()) {
      mirror.replaceCopiedLinks();
      record.produce(collector.collect(mirror.listAfter(), baseline, progress));
    }
  }

  @Override
  public boolean isOwnWrite(String name) {
    return false;
  }

  @Override
  public void withdraw(Collection<String> outputs) throws IOException {
    for (String output : outputs) {
      if (!Files.isDirectory(mirror.root().resolve(output), NOFOLLOW_LINKS)) {
        Directories.delete(mirror.root().resolve(output));
      }
    }
  }
}
