package dev.buildsandbox.core.trace;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import java.io.IOException;
import java.util.HexFormat;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.zip.CRC32;

/**
 * What a run would have used if it had been there. It is no part of the key. It is kept with the
 * result, so that a hit can tell what the command does without.
 *
 * @param paths the workspace's paths that it looked for, and that were no inputs
 * @param variables a {@link #checksumOf} each name that its arguments and files refer to
 */
public record MissedLookups(SortedSet<String> paths, String variables) {
  /** Stands in for those of a result that an earlier release stored. */
  public static final MissedLookups UNKNOWN = new MissedLookups(new TreeSet<>(), "?");

  /** The text of an input may be a password, so no part of it goes into the cache. */
  public static String checksumOf(String name) {
    CRC32 checksum = new CRC32();
    checksum.update(name.getBytes(UTF_8));
    return HexFormat.of().toHexDigits((int) checksum.getValue());
  }

  public boolean areKnown() {
    return !variables.equals(UNKNOWN.variables);
  }

  public boolean refersTo(String name) {
    return variables.contains(checksumOf(name));
  }

  static MissedLookups parse(RowReader rows) throws IOException {
    Optional<String> variables = rows.optional("refers-to");
    return variables.isEmpty() ? UNKNOWN : new MissedLookups(rows.each("sought"), variables.get());
  }

  void print(RowWriter rows) throws IOException {
    if (areKnown()) {
      rows.add("refers-to", variables);
      rows.addEach("sought", paths);
    }
  }
}
