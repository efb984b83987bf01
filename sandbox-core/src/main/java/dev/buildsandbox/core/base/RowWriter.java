package dev.buildsandbox.core.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.zip.CRC32;

/** Writes the rows of a {@link RecordFormat}. */
public final class RowWriter {
  static final String CHECKSUM_TAG = "crc32";
  private static final int FLUSH_SIZE = 32 * 1024;

  private final OutputStream out;
  private final CRC32 checksum = new CRC32();
  private final StringBuilder pending = new StringBuilder();

  RowWriter(OutputStream out) {
    this.out = out;
  }

  public void add(String tag, String... fields) throws IOException {
    pending.append(tag);
    for (String field : fields) {
      boolean plain = field.indexOf('\\') < 0 && field.indexOf('\t') < 0 && field.indexOf('\n') < 0;
      pending
          .append('\t')
          .append(
              plain
                  ? field
                  : field.replace("\\", "\\\\").replace("\t", "\\t").replace("\n", "\\n"));
    }
    pending.append('\n');
    if (pending.length() > FLUSH_SIZE) {
      flush();
    }
  }

  public void addEach(String tag, Collection<String> values) throws IOException {
    for (String value : values) {
      add(tag, value);
    }
  }

  public void addIfPresent(String tag, Optional<String> value) throws IOException {
    addEach(tag, value.isPresent() ? List.of(value.get()) : List.of());
  }

  public void addPairs(String tag, Map<String, ?> pairs) throws IOException {
    for (Map.Entry<String, ?> pair : pairs.entrySet()) {
      add(tag, pair.getKey(), String.valueOf(pair.getValue()));
    }
  }

  void finish() throws IOException {
    flush();
    add(CHECKSUM_TAG, Long.toHexString(checksum.getValue()));
    flush();
  }

  private void flush() throws IOException {
    byte[] bytes = pending.toString().getBytes(UTF_8);
    checksum.update(bytes);
    out.write(bytes);
    pending.setLength(0);
  }
}
