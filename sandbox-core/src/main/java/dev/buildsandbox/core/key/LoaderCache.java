package dev.buildsandbox.core.key;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.Objects;
import java.util.Set;

/** glibc's table from the name of a library to its files. */
final class LoaderCache {
  static final Path FILE = Path.of("/etc/ld.so.cache");
  private static final String MAGIC = "glibc-ld.so.cache1.1";
  private static final int HEADER_BYTES = 48;
  private static final int ENTRY_BYTES = 24;

  private LoaderCache() {}

  /**
   * Hashes the entries for these names, in their order. A file in another format is hashed whole.
   */
  static Digest digestFor(Set<String> libraries, byte[] cache) {
    String text = new String(cache, ISO_8859_1);
    // Before glibc 2.32, a table in an older format comes first.
    int start = text.indexOf(MAGIC);
    ByteBuffer numbers = ByteBuffer.wrap(cache).order(ByteOrder.nativeOrder());
    Hasher hasher = new Hasher();
    try {
      int count = numbers.getInt(Objects.checkIndex(start, cache.length) + MAGIC.length());
      for (int i = 0, at = start + HEADER_BYTES; i < count; i++, at += ENTRY_BYTES) {
        String name = stringAt(text, start + numbers.getInt(at + 4));
        if (libraries.contains(name)) {
          hasher.add(
              name,
              Integer.toString(numbers.getInt(at)),
              stringAt(text, start + numbers.getInt(at + 8)),
              Long.toString(numbers.getLong(at + 16)));
        }
      }
      return hasher.finish();
    } catch (IndexOutOfBoundsException e) {
      return Digest.of(cache);
    }
  }

  private static String stringAt(String text, int at) {
    return text.substring(at, text.indexOf('\0', at));
  }
}
