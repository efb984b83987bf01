package dev.buildsandbox.core.staging;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.editor.DisplacedFiles;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.ownership.StateDirectory;
import dev.buildsandbox.core.step.Step;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.concurrent.CountDownLatch;

/**
 * Exists while a command writes to the workspace itself, so that the next build can clear up after
 * a kill.
 */
public final class InPlaceJournal implements Closeable {
  public static final RecordFormat FORMAT = new RecordFormat("in-place", 2);
  static final String PREFIX = "running-";
  static final long BEAT_MILLIS = 500;

  /**
   * What a journal holds.
   *
   * @param before what was among the outputs, and is not the command's
   * @param outputs where the command was to write; none in version 1
   * @param displaced the name of the directory with the saved files; none in version 1
   */
  public record Content(
      SortedSet<String> before, SortedSet<String> outputs, SortedSet<String> displaced) {
    public static Content parse(RowReader rows) throws IOException {
      Content content =
          new Content(rows.each("before"), rows.each("output"), rows.each("displaced"));
      for (Set<String> paths : List.of(content.before, content.outputs, content.displaced)) {
        paths.removeIf(path -> !path.isEmpty() && !RelativePaths.isSafe(path));
      }
      return content;
    }
  }

  private final Path file;
  private final CountDownLatch closed = new CountDownLatch(1);

  InPlaceJournal(Step step, Set<String> before, DisplacedFiles displaced) throws IOException {
    this.file =
        StateDirectory.create(step.layout(), step.staysInBuildDirectory())
            .resolve(PREFIX + step.slot());
    FORMAT.write(
        file,
        rows -> {
          rows.addEach("before", before);
          rows.addEach("output", step.declarations().outputPaths());
          rows.add("displaced", displaced.name());
        });
    Workers.start("sandbox-journal", this::beat);
  }

  void complete() throws IOException {
    Files.deleteIfExists(file);
  }

  @Override
  public void close() {
    closed.countDown();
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
}
