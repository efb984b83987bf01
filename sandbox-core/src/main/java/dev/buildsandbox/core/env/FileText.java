package dev.buildsandbox.core.env;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Digest;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.apache.commons.compress.archivers.ArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.io.input.CloseShieldInputStream;

/**
 * Shows a file's bytes to a reader, and those inside the zip, gzip and tar archives that it holds.
 * Each piece has a character for each byte, and starts with the end of the one before.
 */
public final class FileText {
  private static final int MAX_NESTING = 8;
  private static final int TAR_HEADER_SIZE = 512;
  private static final int BLOCK_BYTES = 128 * 1024;

  private final int overlap;
  private final Consumer<String> reader;
  private final Predicate<Digest> isLeftOut;

  public FileText(int overlap, Consumer<String> reader) {
    this(overlap, reader, content -> false);
  }

  /** The predicate tells which archives among the entries of a zip are not to be looked into. */
  public FileText(int overlap, Consumer<String> reader, Predicate<Digest> isLeftOut) {
    this.isLeftOut = isLeftOut;
    this.overlap = overlap;
    this.reader = reader;
  }

  public static boolean hasNameOfArchive(String name) {
    return name.endsWith(".jar")
        || name.endsWith(".zip")
        || name.endsWith(".war")
        || name.endsWith("gz");
  }

  /**
   * Looks for archives only in a file that starts as a compressed one does, which is much quicker.
   */
  public void read(Path file) throws IOException {
    try (InputStream in = new FileInputStream(file.toFile())) {
      byte[] block = new byte[(int) Math.min(BLOCK_BYTES, file.toFile().length() + 1)];
      String text = "";
      for (int count = in.read(block); count > 0; count = in.read(block)) {
        String more = new String(block, 0, count, ISO_8859_1);
        if (text.isEmpty() && (more.startsWith("PK\3\4") || more.startsWith("\37\213"))) {
          readThoroughly(file);
          return;
        }
        text = text.substring(Math.max(0, text.length() - overlap)) + more;
        reader.accept(text);
      }
    }
  }

  void readThoroughly(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      search(in, 0, false);
    }
    searchFromCentralDirectory(file);
  }

  /** Finds the entries of a zip that has a launch script in front, too. */
  private void searchFromCentralDirectory(Path file) throws IOException {
    try (ZipFile zip = new ZipFile(file.toFile(), ISO_8859_1)) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        try (InputStream in = zip.getInputStream(entry)) {
          if (!isLeftOut(zip, entry)) {
            search(in, 1, true);
          }
        } catch (ZipException | EOFException unreadableEntry) {
          /* Its raw bytes have been searched. */
        }
      }
    } catch (ZipException | EOFException | IllegalArgumentException notAZip) {
      // Its raw bytes have been searched.
    }
  }

  private boolean isLeftOut(ZipFile zip, ZipEntry entry) throws IOException {
    if (!hasNameOfArchive(entry.getName())) {
      return false;
    }
    try (InputStream in = zip.getInputStream(entry)) {
      return isLeftOut.test(Digest.ofCopy(in, OutputStream.nullOutputStream()));
    }
  }

  /** Reads the stream to its end without closing it. */
  private void search(InputStream source, int depth, boolean inArchive) throws IOException {
    BufferedInputStream in = new BufferedInputStream(new Searching(source));
    in.mark(TAR_HEADER_SIZE);
    byte[] head = in.readNBytes(TAR_HEADER_SIZE);
    in.reset();
    try {
      if (depth < MAX_NESTING) {
        searchContents(in, head, depth + 1, inArchive);
      }
    } catch (IOException | IllegalArgumentException notWhatItSeemed) {
      // The raw bytes are still searched below, where a real failure to read shows again.
    }
    in.transferTo(OutputStream.nullOutputStream());
  }

  private void searchContents(InputStream in, byte[] head, int depth, boolean inArchive)
      throws IOException {
    if (head.length > 2 && head[0] == 0x1f && head[1] == (byte) 0x8b) {
      try (InputStream gzip =
          GzipCompressorInputStream.builder()
              .setInputStream(CloseShieldInputStream.wrap(in))
              .setDecompressConcatenated(true)
              .get()) {
        search(gzip, depth, true);
      }
    } else if (inArchive && ZipArchiveInputStream.matches(head, head.length)) {
      searchEntries(new ZipArchiveInputStream(in, "UTF-8", true, true), depth);
    } else if (TarArchiveInputStream.matches(head, head.length)) {
      searchEntries(new TarArchiveInputStream(in), depth);
    }
  }

  private void searchEntries(ArchiveInputStream<?> archive, int depth) throws IOException {
    while (archive.getNextEntry() != null) {
      search(archive, depth, true);
    }
  }

  /** Searches all that is read through it. Closing it leaves the source open. */
  private final class Searching extends InputStream {
    private final InputStream source;
    private String tail = "";

    Searching(InputStream source) {
      this.source = source;
    }

    @Override
    public int read() throws IOException {
      byte[] one = new byte[1];
      return read(one, 0, 1) < 0 ? -1 : one[0] & 0xff;
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      int count = source.read(bytes, offset, length);
      if (count > 0) {
        String window = tail + new String(bytes, offset, count, ISO_8859_1);
        reader.accept(window);
        tail = window.substring(Math.max(0, window.length() - overlap));
      }
      return count;
    }
  }
}
