package dev.buildsandbox.core.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.net.URI;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HexFormat;

/**
 * Paths whose bytes are no text in this locale. A file URI is Java's only way to and from those.
 */
public final class RawPaths {
  private static final String SCHEME = "file://";

  private RawPaths() {}

  /** The octets are an absolute path, with a character for each byte. */
  public static Path fromOctets(String octets) {
    if (isAscii(octets)) {
      return Path.of(octets);
    }
    StringBuilder uri = new StringBuilder(SCHEME);
    for (int i = 0; i < octets.length(); i++) {
      char octet = octets.charAt(i);
      uri.append(octet == '/' ? "/" : "%" + HexFormat.of().toHexDigits((byte) octet));
    }
    return Path.of(URI.create(uri.toString()));
  }

  public static boolean isText(Path path) {
    try {
      return isAscii(path.toString()) || Path.of(path.toString()).equals(path);
    } catch (InvalidPathException e) {
      return false;
    }
  }

  /** No path's text looks like this, because none has two slashes in a row. */
  public static String escape(Path path) {
    String uri = path.toUri().toString();
    return uri.endsWith("/") ? uri.substring(0, uri.length() - 1) : uri;
  }

  public static boolean isEscaped(String name) {
    return name.startsWith(SCHEME);
  }

  public static Path unescape(String name) {
    return Path.of(URI.create(name));
  }

  /** Tells any two paths apart, relative ones too. */
  public static String textOf(Path path) {
    return isText(path) ? path.toString() : escape(Path.of("/").resolve(path));
  }

  private static boolean isAscii(String text) {
    for (byte octet : text.getBytes(UTF_8)) {
      if (octet < 0) {
        return false;
      }
    }
    return true;
  }
}
