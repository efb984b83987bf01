package dev.buildsandbox.core.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.FreeSpace;
import dev.buildsandbox.core.env.Value;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * A command's output, kept for replay: frames of a stream number, a length, and bytes. If it cannot
 * be kept, the output still passes, the file is left empty, and {@link #close} throws.
 */
public final class CommandLog implements Closeable {
  public static final int MAX_BYTES = 16 * 1024 * 1024;
  private static final int TAIL_CHARS = 32 * 1024;
  private static final int FRAME_HEADER = 5;
  private static final int BYTES_BETWEEN_CHECKS = 64 * 1024;

  /** The command may be writing to the same disk. */
  private static final long ROOM_TO_LEAVE = 512 * 1024;

  private static final String CUT =
      "\n[Only the first 16 MiB of this command's output were kept.]\n";

  /** Stands for the workspace's path, so that a log suits any checkout. */
  private static final String WORKSPACE = "\0workspace\0";

  private final String workspace;
  private final Path file;
  private final OutputStream raw;
  private final DataOutputStream frames;
  private final StringBuilder tail = new StringBuilder();
  private boolean full;
  private boolean isClosed;
  private @Nullable IOException failure;

  public CommandLog(Path file, Path workspace) throws IOException {
    this.workspace = Value.of(workspace.toString()).octets();
    this.file = file;
    this.raw = Files.newOutputStream(file);
    this.frames = new DataOutputStream(new BufferedOutputStream(raw));
  }

  /** A stream that records all that it passes on. */
  public OutputStream recording(boolean error, OutputStream target) {
    return new Tap(error ? 2 : 1, target, true);
  }

  /**
   * Returns a stream that records all that it passes on, for a command that saw the workspace at
   * another path.
   */
  public OutputStream recording(boolean error, OutputStream target, Path seenRoot) {
    return new PathReplacingStream(
        recording(error, target), Value.of(seenRoot.toString()).octets(), WORKSPACE);
  }

  /** A stream whose bytes are only kept in the tail. */
  public OutputStream watching(OutputStream target) {
    return new Tap(1, target, false);
  }

  public synchronized boolean wasCut() {
    return full;
  }

  /** The end of the output, in which to look for the cause of a failure. */
  public synchronized String tail() {
    return new Value(tail.toString().replace(WORKSPACE, workspace)).text();
  }

  @Override
  public synchronized void close() throws IOException {
    if (!isClosed) {
      isClosed = true;
      try (raw) {
        frames.flush();
      } catch (IOException e) {
        giveUp(e);
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  public static void replay(Path file, Path workspace, Console console) throws IOException {
    try (InputStream log = Files.newInputStream(file);
        OutputStream out = console.open(false);
        OutputStream err = console.open(true)) {
      replay(log, workspace, out, err);
    }
  }

  private static void replay(InputStream log, Path workspace, OutputStream out, OutputStream err)
      throws IOException {
    try (DataInputStream in = new DataInputStream(new BufferedInputStream(log))) {
      for (int stream = in.read(); stream >= 0; stream = in.read()) {
        byte[] bytes = in.readNBytes(Math.max(0, Math.min(in.readInt(), MAX_BYTES)));
        (stream == 2 ? err : out)
            .write(located(bytes, 0, bytes.length, Value.of(workspace.toString()).octets()));
      }
    }
  }

  /** All that the command wrote to its standard output. */
  public static byte[] outputIn(Path file, Path workspace) throws IOException {
    ByteArrayOutputStream output = new ByteArrayOutputStream();
    replay(Files.newInputStream(file), workspace, output, OutputStream.nullOutputStream());
    return output.toByteArray();
  }

  private static byte[] located(byte[] bytes, int offset, int length, String workspace) {
    return new String(bytes, offset, length, ISO_8859_1)
        .replace(WORKSPACE, workspace)
        .getBytes(ISO_8859_1);
  }

  private synchronized void record(
      int stream, byte[] bytes, int offset, int length, boolean replayed) {
    int kept = Math.min(length, TAIL_CHARS);
    tail.append(new String(bytes, offset + length - kept, kept, ISO_8859_1));
    if (tail.length() > 2 * TAIL_CHARS) {
      tail.delete(0, tail.length() - TAIL_CHARS);
    }
    if (replayed && !full && !isClosed && length > 0) {
      try {
        writeFrame(stream, bytes, offset, length);
      } catch (IOException e) {
        giveUp(e);
      }
    }
  }

  private void writeFrame(int stream, byte[] bytes, int offset, int length) throws IOException {
    if ((frames.size() + length) / BYTES_BETWEEN_CHECKS > frames.size() / BYTES_BETWEEN_CHECKS
        && FreeSpace.at(file) < ROOM_TO_LEAVE) {
      throw new IOException(FreeSpace.NONE_LEFT);
    }
    full = frames.size() + length + 2 * FRAME_HEADER + CUT.length() > MAX_BYTES;
    frames.write(stream);
    frames.writeInt(full ? CUT.length() : length);
    if (full) {
      frames.writeBytes(CUT);
    } else {
      frames.write(bytes, offset, length);
    }
  }

  private void giveUp(IOException cause) {
    failure = cause;
    isClosed = true;
    try (raw) {
      Files.write(file, new byte[0]);
    } catch (IOException e) {
      cause.addSuppressed(e);
    }
  }

  private final class Tap extends FilterOutputStream {
    private final int stream;
    private final boolean replayed;

    Tap(int stream, OutputStream target, boolean replayed) {
      super(target);
      this.stream = stream;
      this.replayed = replayed;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      out.write(located(bytes, offset, length, workspace));
      record(stream, bytes, offset, length, replayed);
    }
  }
}
