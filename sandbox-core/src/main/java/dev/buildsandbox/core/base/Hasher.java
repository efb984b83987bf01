package dev.buildsandbox.core.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.Collection;
import java.util.Map;
import java.util.SortedMap;

/** Hashes tagged, length-delimited fields, so that no two sequences of fields run together. */
public final class Hasher {
  private final MessageDigest sha = Digest.newSha256();

  /** Many small updates of a digest are slow until the JVM has compiled them. */
  private final byte[] pending = new byte[4096];

  private int used;

  /** Hashes the values, and returns as much of the digest as a file's name needs. */
  public static String nameFor(String tag, String... values) {
    return new Hasher().add(tag, values).finish().abbreviated();
  }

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
    flush();
    return Digest.finish(sha);
  }

  private void put(byte[] bytes) {
    putLength(bytes.length);
    if (bytes.length > pending.length - used) {
      flush();
      sha.update(bytes);
    } else {
      System.arraycopy(bytes, 0, pending, used, bytes.length);
      used += bytes.length;
    }
  }

  private void putLength(int length) {
    if (pending.length - used < Long.BYTES) {
      flush();
    }
    int rest = length;
    for (; rest >= 0x80; rest >>>= 7) {
      pending[used++] = (byte) (rest | 0x80);
    }
    pending[used++] = (byte) rest;
  }

  private void flush() {
    sha.update(pending, 0, used);
    used = 0;
  }
}
