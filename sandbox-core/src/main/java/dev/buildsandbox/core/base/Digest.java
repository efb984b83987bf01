package dev.buildsandbox.core.base;

import static java.nio.file.StandardOpenOption.CREATE_NEW;

import java.io.FileInputStream;
import java.io.FileNotFoundException;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;

/** A SHA-256 value. */
public record Digest(String hex) {
  private static final String PREFIX = "sha256:";
  private static final int BUFFER_SIZE = 128 * 1024;

  /** Not thread-local, because a daemon's threads outlive a build's classes. */
  private static final Queue<byte[]> BUFFERS = new ConcurrentLinkedQueue<>();

  public Digest {
    boolean valid = hex.length() == 64;
    for (int i = 0; valid && i < 64; i++) {
      char c = hex.charAt(i);
      valid = (c >= '0' && c <= '9') || (c >= 'a' && c <= 'f');
    }
    if (!valid) {
      throw new IllegalArgumentException("not a SHA-256 digest");
    }
  }

  public static Digest parse(String text) {
    return new Digest(text.startsWith(PREFIX) ? text.substring(PREFIX.length()) : text);
  }

  public static Digest of(byte[] bytes) {
    MessageDigest sha = newSha256();
    sha.update(bytes);
    return finish(sha);
  }

  public static Digest of(Path file) throws IOException {
    try (InputStream in = open(file)) {
      return ofCopy(in, OutputStream.nullOutputStream());
    }
  }

  /** Copies the stream, and returns the digest of exactly the bytes that were copied. */
  public static Digest ofCopy(InputStream in, OutputStream out) throws IOException {
    byte[] buffer = BUFFERS.poll();
    if (buffer == null) {
      buffer = new byte[BUFFER_SIZE];
    }
    MessageDigest sha = newSha256();
    for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
      sha.update(buffer, 0, count);
      out.write(buffer, 0, count);
    }
    BUFFERS.add(buffer);
    return finish(sha);
  }

  /** Copies to a path where nothing is yet. The permissions follow the umask. */
  public static Digest ofCopy(Path from, Path to) throws IOException {
    try (InputStream in = open(from);
        OutputStream out = create(to)) {
      return ofCopy(in, out);
    }
  }

  /** A cold JVM opens the old streams in half the time, but only the new say why they cannot. */
  static InputStream open(Path file) throws IOException {
    try {
      return new FileInputStream(file.toFile());
    } catch (FileNotFoundException e) {
      return Files.newInputStream(file);
    }
  }

  private static OutputStream create(Path file) throws IOException {
    try {
      return new FileOutputStream(file.toFile());
    } catch (FileNotFoundException e) {
      return Files.newOutputStream(file, CREATE_NEW);
    }
  }

  public static MessageDigest newSha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JDK has SHA-256", e);
    }
  }

  public static Digest finish(MessageDigest sha) {
    return new Digest(HexFormat.of().formatHex(sha.digest()));
  }

  /** Returns the start of the digest, which is long enough to name a directory. */
  public String abbreviated() {
    return hex.substring(0, 16);
  }

  // Written out because linking a record's own methods costs a cold JVM some 20 ms.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Digest digest && hex.equals(digest.hex);
  }

  @Override
  public int hashCode() {
    return hex.hashCode();
  }

  @Override
  public String toString() {
    return PREFIX + hex;
  }

  /**
   * Returns its path in a directory that is split by the first digits, since one listing would be
   * too long.
   */
  public Path shardedIn(Path directory) {
    return directory.resolve(hex.substring(0, 2)).resolve(hex);
  }
}
