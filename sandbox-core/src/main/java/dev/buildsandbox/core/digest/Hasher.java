package dev.buildsandbox.core.digest;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.Collection;
import java.util.Map;
import java.util.SortedMap;

/** Hashes tagged, length-delimited fields, so that no two sequences of fields run together. */
public final class Hasher {
  private final MessageDigest sha = Digest.newSha256();

  public Hasher add(String tag, String... values) {
    put(tag.getBytes(UTF_8));
    putLength(values.length);
    for (String value : values) {
      put(value.getBytes(UTF_8));
    }
    return this;
  }

  public Hasher addEach(String tag, Collection<String> values) {
    return add(tag, values.toArray(new String[0]));
  }

  public Hasher addPairs(String tag, SortedMap<String, ?> pairs) {
    for (Map.Entry<String, ?> pair : pairs.entrySet()) {
      add(tag, pair.getKey(), String.valueOf(pair.getValue()));
    }
    return this;
  }

  public Digest finish() {
    return Digest.finish(sha);
  }

  private void put(byte[] bytes) {
    putLength(bytes.length);
    sha.update(bytes);
  }

  private void putLength(int length) {
    int rest = length;
    for (; rest >= 0x80; rest >>>= 7) {
      sha.update((byte) (rest | 0x80));
    }
    sha.update((byte) rest);
  }
}
