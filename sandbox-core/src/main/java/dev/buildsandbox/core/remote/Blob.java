package dev.buildsandbox.core.remote;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.files.Entry;

/** Content as a server names it. */
public record Blob(Digest digest, long size) {
  public static Blob of(byte[] bytes) {
    return new Blob(Digest.of(bytes), bytes.length);
  }

  public static Blob of(Entry entry) {
    return new Blob(entry.digest(), entry.size());
  }
}
