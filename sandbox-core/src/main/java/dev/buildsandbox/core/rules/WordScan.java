package dev.buildsandbox.core.rules;

import java.util.Collection;

/**
 * Finds the words of a text that start as one of some names does. It is quick enough for programs
 * of 100 MB.
 */
final class WordScan {
  /** Takes one word, and the place at which it ends. */
  interface Reader {
    void read(String word, int end);
  }

  private static final int MAX_WORD = 100;
  private static final boolean[] IN_WORD = new boolean[256];

  static {
    for (char c = 0; c < 128; c++) {
      IN_WORD[c] = c == '_' || Character.isLetterOrDigit(c);
    }
  }

  private final boolean[] starts = new boolean[1 << 16];

  WordScan(Collection<String> names) {
    for (String name : names) {
      if (name.length() > 1) {
        starts[pairAt(name, 0)] = true;
      }
    }
  }

  /**
   * A word may start inside another where strings follow each other without a break, as in a Go
   * program.
   */
  void scan(String octets, boolean startsAnywhere, Reader reader) {
    for (int at = 0, last = octets.length() - 1; at < last; at++) {
      if (starts[pairAt(octets, at)] && (startsAnywhere || startsWord(octets, at))) {
        int end = at;
        while (end <= last && end - at < MAX_WORD && isInWord(octets, end)) {
          end++;
        }
        reader.read(octets.substring(at, end), end);
      }
    }
  }

  static boolean isInWord(String octets, int at) {
    return IN_WORD[octets.charAt(at) & 0xff];
  }

  private static boolean startsWord(String octets, int at) {
    return at == 0 || !isInWord(octets, at - 1);
  }

  private static int pairAt(String text, int at) {
    return (text.charAt(at) & 0xff) << 8 | (text.charAt(at + 1) & 0xff);
  }
}
