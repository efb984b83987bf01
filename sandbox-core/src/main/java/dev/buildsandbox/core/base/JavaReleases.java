package dev.buildsandbox.core.base;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Tells the releases of Java that this plugin's tests run on from later ones, which get a
 * self-test.
 */
public final class JavaReleases {
  public static final int NEWEST_KNOWN = 25;

  private static final Pattern VERSION = Pattern.compile("(?m)^JAVA_VERSION=\"(\\d{1,4})");

  private JavaReleases() {}

  /** False too for a JDK that does not say which it is. */
  public static boolean isKnown(Path jdk) {
    try {
      Matcher version = VERSION.matcher(Files.readString(jdk.resolve("release"), ISO_8859_1));
      return version.find() && Integer.parseInt(requireNonNull(version.group(1))) <= NEWEST_KNOWN;
    } catch (IOException e) {
      return false;
    }
  }
}
