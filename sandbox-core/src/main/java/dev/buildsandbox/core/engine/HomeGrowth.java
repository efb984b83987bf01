package dev.buildsandbox.core.engine;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.DiskUsage;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.cache.LastRun;
import dev.buildsandbox.core.cache.RecentResults;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.isolation.SandboxDirectory;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.resolve.Resolution;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * Adds to the estimate of the home's size what a step has written there, besides its blobs. Too
 * much only makes the next real count come sooner.
 */
final class HomeGrowth {
  private static final RecordFormat COUNTED = new RecordFormat("counted", 1);

  /** The directories that one result may be the first to need. */
  private static final long DIRECTORY_BYTES = 16 * DiskUsage.BLOCK;

  private HomeGrowth() {}

  static void note(StepContext context, Resolution resolved, Outcome outcome) throws IOException {
    SandboxHome home = context.home();
    Directories.create(Receipts.directoryOf(context))
        .toFile()
        .setLastModified(System.currentTimeMillis());
    long bytes = DiskUsage.of(context.memory());
    if (outcome != Outcome.UP_TO_DATE) {
      // The result and its observation are both parts of the last run.
      bytes += DiskUsage.of(context.memory().resolve(LastRun.FILE)) * 2 + DIRECTORY_BYTES;
      bytes += DiskUsage.of(RecentResults.of(context.step(), home).directory());
      bytes += DiskUsage.of(resolved.records().historyFile());
      bytes += ofSandbox(context.sandboxDirectory(), resolved.inputs().staged());
    }
    for (Path shared : List.of(home.index(), home.nativeHelpers())) {
      if (shared.toFile().lastModified() >= context.build().startMillis()) {
        bytes += DiskUsage.of(shared);
      }
    }
    DiskUsage.add(home, bytes);
  }

  /** The staged inputs may be large and stay from run to run, so only their growth is added. */
  private static long ofSandbox(Path base, Snapshot staged) throws IOException {
    if (!Files.exists(new SandboxDirectory(base).stagedRecord())) {
      return 0;
    }
    long bytes = DiskUsage.of(new SandboxDirectory(base).stagedRecord());
    Set<String> directories = new HashSet<>();
    for (Entry input : staged.entries()) {
      bytes += DiskUsage.onDisk(input.size());
      RelativePaths.addWithAncestors(input.nearestDirectory(), directories);
    }
    String now = Long.toString(bytes + directories.size() * DiskUsage.BLOCK);
    Path file = base.resolve("counted");
    Long before = COUNTED.readIfIntact(file, rows -> Long.valueOf(rows.expect("bytes")));
    long growth = Long.parseLong(now) - requireNonNullElse(before, 0L);
    if (growth > 0) {
      COUNTED.write(file, rows -> rows.add("bytes", now));
    }
    return Math.max(0, growth);
  }
}
