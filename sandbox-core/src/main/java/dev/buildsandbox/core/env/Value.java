package dev.buildsandbox.core.env;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxException;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a variable or an argument, which need not be text in any encoding. Its octets have a
 * character for each byte.
 */
public record Value(String octets) {
  // No real value holds a NUL, so these cannot be mistaken for one.
  public static final Value PRIVATE_HOME = new Value("\0home");
  public static final Value PRIVATE_TEMP = new Value("\0tmp");

  public static Value of(String text) {
    if (text.indexOf('\0') >= 0) {
      throw new SandboxException(
          "a value or argument holds a NUL character, which no command can receive. Remove it.");
    }
    // Windows takes text and no bytes, so only this class needs to know the encoding.
    byte[] local = text.getBytes(Platform.HERE.isUnix() ? Locales.NATIVE : UTF_8);
    return ofBytes(new String(local, Locales.NATIVE).equals(text) ? local : text.getBytes(UTF_8));
  }

  public static Value ofBytes(byte[] bytes) {
    return new Value(new String(bytes, ISO_8859_1));
  }

  public byte[] bytes() {
    return octets.getBytes(ISO_8859_1);
  }

  /** Decodes the value for display and for paths. Bytes that are not text are lost. */
  public String text() {
    if (isPrivateDirectory()) {
      return "<private directory>";
    }
    String unicode = Platform.HERE.isUnix() ? null : new String(bytes(), UTF_8);
    if (unicode != null && unicode.indexOf('\ufffd') < 0) {
      return unicode;
    }
    return new String(bytes(), Locales.NATIVE.equals(US_ASCII) ? UTF_8 : Locales.NATIVE);
  }

  public boolean isPrivateDirectory() {
    return equals(PRIVATE_HOME) || equals(PRIVATE_TEMP);
  }

  // Written out for the same reason as in Digest.
  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Value value && octets.equals(value.octets);
  }

  @Override
  public int hashCode() {
    return octets.hashCode();
  }

  @Override
  public String toString() {
    return text();
  }
}
