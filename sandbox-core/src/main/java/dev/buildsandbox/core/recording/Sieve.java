package dev.buildsandbox.core.recording;

import java.util.Collection;
import java.util.List;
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
}
