package dev.buildsandbox.core.base;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.StringTokenizer;

/** Numbers, lists and constants as a reader wants them. */
public final class Words {
  private Words() {}

  /** {@code UP_TO_DATE} is written {@code up-to-date} wherever a user sees or types it. */
  public static String label(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  public static <E extends Enum<E>> E fromLabel(Class<E> type, String label) {
    try {
      return Enum.valueOf(type, label.toUpperCase(Locale.ROOT).replace('-', '_'));
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException("'" + label + "' is not a known value", e);
    }
  }

  public static String duration(long millis) {
    if (millis < 100) {
      return millis + " ms";
    }
    if (millis < 120_000) {
      return tenths((millis + 50) / 100) + " s";
    }
    return millis / 60_000 + " min " + millis / 1000 % 60 + " s";
  }

  public static String size(long bytes) {
    String[] units = {"KiB", "MiB", "GiB", "TiB"};
    for (int i = units.length - 1; i >= 0; i--) {
      long unit = 1L << (10 * (i + 1));
      if (bytes >= unit) {
        return tenths(Math.round(bytes * 10.0 / unit)) + " " + units[i];
      }
    }
    return bytes + " B";
  }

  public static String count(long count, String noun) {
    return count + " " + noun + (count == 1 ? "" : "s");
  }

  /** A cause without the advice that follows it. */
  public static String firstSentence(String text) {
    return text.split("\\. ", 2)[0];
  }

  /** The first few items, and how many more there are. */
  public static String some(Collection<String> items, int limit) {
    List<String> all = new ArrayList<>(items);
    return all.size() <= limit
        ? String.join(", ", all)
        : String.join(", ", all.subList(0, limit)) + " and " + (all.size() - limit) + " more";
  }

  /** The first lines, each on a new line and indented, and how many more there are. */
  public static String indented(Collection<String> lines, int limit) {
    List<String> shown = new ArrayList<>(lines).subList(0, Math.min(limit, lines.size()));
    return "\n  "
        + String.join("\n  ", shown)
        + (lines.size() > limit ? "\n  and " + (lines.size() - limit) + " more" : "");
  }

  /** The parts between any of these characters, without the empty ones. */
  public static List<String> split(String text, String separators) {
    List<String> parts = new ArrayList<>();
    for (StringTokenizer tokens = new StringTokenizer(text, separators); tokens.hasMoreTokens(); ) {
      parts.add(tokens.nextToken());
    }
    return parts;
  }

  /** An element that can be pasted into a POM. */
  public static String element(String name, String text) {
    return "<" + name + ">" + text.replace("&", "&amp;").replace("<", "&lt;") + "</" + name + ">";
  }

  /** A word that a POSIX shell takes as it is. */
  public static String shellWord(String text) {
    return text.matches("[\\w@%+=:,./-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
  }

  private static String tenths(long value) {
    return value / 10 + "." + value % 10;
  }

  public static boolean containsAny(String text, List<String> parts) {
    for (String part : parts) {
      if (text.contains(part)) {
        return true;
      }
    }
    return false;
  }
}
