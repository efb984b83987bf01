package dev.buildsandbox.core.base;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * The envelope of every stored file but the manifest: a line with the kind and version, rows of
 * tab-separated fields, and a checksum. A later version only adds optional rows and fields, so one
 * parser reads them all.
 */
public record RecordFormat(String kind, int version) {
  /** Builds a value from rows. It may throw any runtime exception for rows that make no sense. */
  public interface Parser<T> {
    T parse(RowReader rows) throws IOException;
  }

  /** Writes a value as rows. */
  public interface Printer {
    void print(RowWriter rows) throws IOException;
  }

  /** Null if there is no such file. */
  public <T> @Nullable T read(Path file, Parser<T> parser) throws IOException {
    if (!Files.isRegularFile(file)) {
      return null;
    }
    try (InputStream in = Files.newInputStream(file)) {
      return read(in, file, parser);
    } catch (NoSuchFileException e) {
      return null;
    }
  }

  public <T> T read(InputStream in, Path name, Parser<T> parser) throws IOException {
    try {
      RowReader rows = new RowReader(in);
      int found = versionIn(rows);
      if (found > version) {
        throw UnreadableFileException.newer(name);
      }
      T value = parser.parse(rows);
      if (found >= 1 && rows.endsIntact()) {
        return value;
      }
    } catch (RuntimeException e) {
      throw UnreadableFileException.damaged(name);
    }
    throw UnreadableFileException.damaged(name);
  }

  /** Reads a file whose loss costs only time. Null if it is missing or cannot be read. */
  public <T> @Nullable T readIfIntact(Path file, Parser<T> parser) {
    try {
      return read(file, parser);
    } catch (IOException e) {
      return null;
    }
  }

  /** Replaces the file in one step, unless a later release wrote it. */
  public void write(Path file, Printer printer) throws IOException {
    if (!isNewer(file)) {
      AtomicFiles.write(file, out -> write(out, printer));
    }
  }

  public void write(OutputStream out, Printer printer) throws IOException {
    RowWriter rows = new RowWriter(out);
    rows.add("sandbox-" + kind, Integer.toString(version));
    printer.print(rows);
    rows.finish();
  }

  public boolean isNewer(Path file) {
    if (!Files.isRegularFile(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      return versionIn(new RowReader(in)) > version;
    } catch (IOException | RuntimeException e) {
      return false;
    }
  }

  private int versionIn(RowReader rows) throws IOException {
    if (!rows.next() || !rows.tag().equals("sandbox-" + kind)) {
      throw new IllegalArgumentException("another kind of file");
    }
    return Integer.parseInt(rows.text(1));
  }
}
