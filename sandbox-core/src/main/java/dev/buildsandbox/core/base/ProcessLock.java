package dev.buildsandbox.core.base;

import java.io.Closeable;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Excludes other threads and processes. The operating system frees it if its holder dies, but it
 * cannot be had again until the commands that the holder started have ended too.
 */
public record ProcessLock(FileChannel gate, FileChannel channel) implements Closeable {
  private static final Duration PATIENCE = Duration.ofMinutes(15);

  /**
   * The launcher locks this byte of the file while its command lives. The holder has those before.
   */
  private static final int COMMAND_BYTE = 1;

  public static ProcessLock acquire(Path file, String what, Reporter reporter) throws IOException {
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    for (int attempt = 0; System.nanoTime() - deadline < 0; attempt++) {
      ProcessLock lock = tryAcquire(file);
      if (lock != null) {
        return lock;
      }
      if (attempt == 20) {
        reporter.info("waiting for another build that is using " + what);
      }
      Workers.pause(50);
    }
    throw new SandboxException(
        "another build has been using %s for %s minutes. Let it finish or stop it, and build again. The lock is %s."
            .formatted(what, PATIENCE.toMinutes(), file));
  }

  /** Null if somebody else holds it. */
  public static @Nullable ProcessLock tryAcquire(Path file) throws IOException {
    Directories.create(Directories.parentOf(file));
    // Closing any channel drops all of a process's locks on the file, so only one may be opened. A
    // shared lock beside it sees to that: the JVM refuses a second one, from any class loader.
    FileChannel gate = tryLock(gateOf(file), true);
    FileChannel channel = null;
    try {
      channel = gate == null ? null : tryLock(file, false);
      return gate == null || channel == null ? null : new ProcessLock(gate, channel);
    } finally {
      if (gate != null && channel == null) {
        gate.close();
      }
    }
  }

  /**
   * Deletes the file whose lock the caller holds. Windows cannot create it again while it is open.
   */
  public void discard(Path file) throws IOException {
    if (Platform.HERE.isUnix()) {
      Files.deleteIfExists(file);
      Files.deleteIfExists(gateOf(file));
    }
  }

  private static Path gateOf(Path file) {
    return file.resolveSibling(Directories.nameOf(file) + ".gate");
  }

  /** Null if there is no such file. */
  private static @Nullable String identityOf(Path file) throws IOException {
    try {
      return String.valueOf(Files.readAttributes(file, BasicFileAttributes.class).fileKey());
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  /** A lock on a file that its last holder has discarded meanwhile would exclude nobody. */
  private static boolean isStill(Path file, @Nullable String before) throws IOException {
    String now = identityOf(file);
    return now != null && (before == null || before.equals(now));
  }

  private static @Nullable FileChannel tryLock(Path file, boolean shared) throws IOException {
    String identity = identityOf(file);
    FileChannel channel =
        FileChannel.open(
            file, StandardOpenOption.CREATE, StandardOpenOption.READ, StandardOpenOption.WRITE);
    boolean locked = false;
    try {
      locked =
          channel.tryLock(0, COMMAND_BYTE, shared) != null
              && isStill(file, identity)
              && (shared || hasNoCommand(file, channel));
      return locked ? channel : null;
    } catch (OverlappingFileLockException e) {
      return null;
    } finally {
      if (!locked) {
        channel.close();
      }
    }
  }

  private static boolean hasNoCommand(Path file, FileChannel channel) throws IOException {
    new StrayCommand(file).end();
    try (FileLock lock = channel.tryLock(COMMAND_BYTE, 1, false)) {
      return lock != null;
    }
  }

  @Override
  public void close() throws IOException {
    try (gate) {
      channel.close();
    }
  }
}
