package dev.buildsandbox.core.trace;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.RawPaths;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * The launcher's list of paths. It stays on disk, since it can name millions. A row is "KIND FLAGS
 * INODE CTIME MTIME HISTORY PATH" and a zero byte. HISTORY is "-" or
 * "FACTS,MODE,CREATED_MODE,COPY_OFFSET,COPY_SIZE".
 */
record TraceFile(Path file) implements FileTrace.Source {
  private static final int BLOCK_BYTES = 64 * 1024;

  /** In the order of {@link PathAccess.Kind}. */
  private static final String KINDS = "mfdls";

  private static final List<PathAccess.Kind> KINDS_IN_ORDER = List.of(PathAccess.Kind.values());

  private static final String[] NO_HISTORY = {"0", "0", "0", "0", "0"};

  @Override
  public void forEach(FileTrace.Visitor visitor) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      String rest = "";
      byte[] block = new byte[BLOCK_BYTES];
      for (int count = in.read(block); count > 0; count = in.read(block)) {
        String text = rest + new String(block, 0, count, ISO_8859_1);
        int start = 0;
        for (int end = text.indexOf('\0'); end >= 0; end = text.indexOf('\0', start)) {
          visitor.visit(parse(text.substring(start, end)));
          start = end + 1;
        }
        rest = text.substring(start);
      }
    }
  }

  @Override
  public Optional<Path> copies() {
    return Optional.of(Path.of(file + ".copies")).filter(Files::exists);
  }

  private static PathAccess parse(String row) {
    String[] fields = row.split(" ", 7);
    String[] history = fields[5].equals("-") ? NO_HISTORY : fields[5].split(",", -1);
    long bits = Long.parseLong(fields[1]) | Long.parseLong(history[0]) << 32;
    return new PathAccess(
        RawPaths.fromOctets(fields[6]),
        new PathAccess.FirstState(
            KINDS_IN_ORDER.get(KINDS.indexOf(fields[0])),
            Long.parseUnsignedLong(fields[2]),
            Long.parseUnsignedLong(fields[3]),
            Long.parseUnsignedLong(fields[4]),
            Integer.parseInt(history[1]) & 0777,
            (bits & TraceBit.COPIED.mask) == 0
                ? null
                : new PathAccess.Copy(Long.parseLong(history[3]), Long.parseLong(history[4]))),
        bits,
        Integer.parseInt(history[2]));
  }
}
