package dev.buildsandbox.core.trace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.Workers;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/**
 * Follows the launcher's list of the files that a command reads, while that runs. The list is only
 * a hint, and the trace decides.
 */
public final class ReadList implements AutoCloseable {
  private static final long PAUSE_NANOS = 25_000_000;
  private static final int BLOCK_BYTES = 64 * 1024;

  private final Path file;
  private final FileTrace.Visitor visitor;
  private final Thread follower;
  private volatile boolean isOver;

  /** The visitor is called on another thread. */
  public ReadList(Path trace, FileTrace.Visitor visitor) {
    this.file = Path.of(trace + ".read");
    this.visitor = visitor;
    this.follower = Workers.start("sandbox-read-ahead", this::follow);
  }

  /** Waits for the file that is being visited, and leaves the rest. */
  @Override
  public void close() {
    isOver = true;
    LockSupport.unpark(follower);
    if (!Thread.currentThread().isInterrupted()) {
      Workers.join(follower, 0);
    }
  }

  private void follow() {
    do {
      LockSupport.parkNanos(PAUSE_NANOS);
    } while (!isOver && !Files.isRegularFile(file, NOFOLLOW_LINKS));
    try (InputStream in = new FileInputStream(file.toFile())) {
      String rest = "";
      byte[] block = new byte[BLOCK_BYTES];
      while (!isOver) {
        int count = in.read(block);
        if (count > 0) {
          rest = visitRows(rest + new String(block, 0, count, ISO_8859_1));
        } else {
          LockSupport.parkNanos(PAUSE_NANOS);
        }
      }
    } catch (IOException | IllegalArgumentException | IndexOutOfBoundsException e) {
      // The files are read when the command has ended.
    }
  }

  /** Returns the start of a row that is not complete yet. */
  private String visitRows(String text) throws IOException {
    int start = 0;
    for (int end = text.indexOf('\0'); end >= 0 && !isOver; end = text.indexOf('\0', start)) {
      int first = text.indexOf(' ', start);
      int second = text.indexOf(' ', first + 1);
      visitor.visit(
          new PathAccess(
              RawPaths.fromOctets(text.substring(second + 1, end)),
              new PathAccess.FirstState(
                  PathAccess.Kind.FILE,
                  Long.parseUnsignedLong(text, start, first, 10),
                  Long.parseUnsignedLong(text, first + 1, second, 10),
                  0,
                  0,
                  null),
              TraceBit.maskOf(TraceBit.USED, TraceBit.READ, TraceBit.CONSULTED),
              0));
      start = end + 1;
    }
    return text.substring(start);
  }
}
