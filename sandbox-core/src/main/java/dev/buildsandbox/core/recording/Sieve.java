package dev.buildsandbox.core.recording;

import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * Picks out all that one rule could take for evidence in a file that a step has read. That is
 * remembered, so that the file is not searched again.
 *
 * @param signature changes whenever it could pick other words
 * @param picker takes a piece of the file, and hands on each word that it finds there
 */
public record Sieve(String signature, BiConsumer<String, Consumer<String>> picker) {
  /** Finds each of some texts, which have a character for each byte. */
  public static Sieve of(Collection<String> wanted) {
    List<String> texts = List.copyOf(new TreeSet<>(wanted));
    return new Sieve(
        String.join("\0", texts),
        (piece, found) -> {
          for (String text : texts) {
            if (piece.contains(text)) {
              found.accept(text);
            }
          }
        });
  }

  /**
   * Finds each of some absolute paths. It picks all paths below their top directories, so that what
   * it has picked serves another checkout too.
   */
  public static Sieve ofPaths(Collection<String> wanted) {
    Set<String> tops = new TreeSet<>();
    for (String path : wanted) {
      if (path.indexOf('/', 1) < 0 || endOfPath(path, 0) < path.length()) {
        return of(wanted);
      }
      tops.add(path.substring(0, path.indexOf('/', 1) + 1));
    }
    return new Sieve(
        "below " + tops,
        (piece, found) -> {
          for (String top : tops) {
            for (int at = piece.indexOf(top); at >= 0; at = piece.indexOf(top, at + 1)) {
              found.accept(piece.substring(at, endOfPath(piece, at)));
            }
          }
        });
  }

  private static int endOfPath(String text, int start) {
    int end = start;
    while (end < Math.min(text.length(), start + RunText.OVERLAP)
        && text.charAt(end) < 0x80
        && (Character.isLetterOrDigit(text.charAt(end))
            || "/._-@+~".indexOf(text.charAt(end)) >= 0)) {
      end++;
    }
    return end;
  }
}
