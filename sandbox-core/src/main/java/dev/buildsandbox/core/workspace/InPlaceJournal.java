package dev.buildsandbox.core.workspace;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.buildsandbox.core.action.Action;
import dev.buildsandbox.core.action.Layout;
import dev.buildsandbox.core.action.Output;
import dev.buildsandbox.core.message.Reporter;
import dev.buildsandbox.core.storage.Directories;
import dev.buildsandbox.core.storage.RecordFormat;
import dev.buildsandbox.core.storage.Workers;
import dev.buildsandbox.core.tree.FileStatus;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;

/**
 * Exists while a command writes to the workspace itself, so that the next build can clear up after
 * a kill.
 */
public final class InPlaceJournal implements Closeable {
  public static final RecordFormat FORMAT = new RecordFormat("in-place", 1);
  private static final long BEAT_MILLIS = 500;

  /** A command outlives a killed build by its grace period. */
  private static final long AFTERMATH_MILLIS = BEAT_MILLIS + 3000;

  private final Path file;
  private final CountDownLatch closed = new CountDownLatch(1);

  /** The names are of what is among the outputs now, and is not the command's. */
  InPlaceJournal(Action action, Set<String> before) throws IOException {
    Ownership.stateDirectory(action.layout(), staysInBuildDirectory(action));
    this.file = fileOf(action);
    FORMAT.write(file, rows -> rows.addEach("before", before));
    Workers.start("sandbox-journal", this::beat);
  }

  /** Takes away what a killed run created, which may be half written. */
  public static void recover(Action action, Reporter reporter) throws IOException {
    Path file = fileOf(action);
    Set<String> before = FORMAT.readIfIntact(file, rows -> rows.each("before"));
    if (before == null) {
      return;
    }
    // Whatever is newer than that run, or than this build, is somebody else's.
    long end =
        Math.min(
            file.toFile().lastModified() + AFTERMATH_MILLIS,
            ProcessHandle.current().info().startInstant().orElse(Instant.now()).toEpochMilli()
                + 1000);
    Displaced displaced = new Displaced(action.layout(), reporter);
    for (Map.Entry<String, FileStatus> node : Listing.ofOutputs(action).nodes().entrySet()) {
      String name = node.getKey();
      if (node.getValue().isDirectory()
          || before.contains(name)
          || node.getValue().changed() / 1_000_000 > end) {
        continue;
      }
      if (action.layout().isInBuildDirectory(name)) {
        Directories.delete(action.layout().workspace().resolve(name));
      } else {
        displaced.move(name);
      }
    }
    reporter.warn(
        "its last run was killed while it wrote to the workspace, and the files that it created have been taken away. Any that it replaced are under "
            + Layout.STATE
            + "/displaced.");
    Files.delete(file);
  }

  @Override
  public void close() throws IOException {
    closed.countDown();
    Files.deleteIfExists(file);
  }

  /** The file's time tells how long the run lasted. */
  private void beat() {
    try {
      while (!closed.await(BEAT_MILLIS, MILLISECONDS)) {
        file.toFile().setLastModified(System.currentTimeMillis());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private static Path fileOf(Action action) {
    return action
        .layout()
        .stateDirectory(staysInBuildDirectory(action))
        .resolve("running-" + action.slot());
  }

  private static boolean staysInBuildDirectory(Action action) {
    for (Output output : action.declarations().outputs()) {
      if (!action.layout().isInBuildDirectory(output.path())) {
        return false;
      }
    }
    return true;
  }
}
