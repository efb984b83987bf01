package dev.buildsandbox.core.base;

import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Finds what a misspelt name probably meant. */
public final class Spelling {
  private Spelling() {}

  public static String nearest(String word, Collection<String> valid) {
    return Collections.min(
        new TreeSet<>(valid), Comparator.comparingInt(name -> distance(word, name)));
  }

  /** Whether the word is so close to the name that it can hardly mean anything else. */
  public static boolean isSlipOf(String word, String name) {
    return distance(word, name) <= (name.length() < 6 ? 1 : 2);
  }

  /** The constant whose {@link Words#label} is the text, in any case and with any padding. */
  public static <E extends Enum<E>> E parse(Class<E> type, String what, String text) {
    Map<String, E> byLabel = new LinkedHashMap<>();
    for (E constant : type.getEnumConstants()) {
      byLabel.put(Words.label(constant), constant);
    }
    E found = byLabel.get(text.strip().toLowerCase(Locale.ROOT));
    if (found == null) {
      throw unknown(what, text.strip(), byLabel.keySet());
    }
    return found;
  }

  public static SandboxException unknown(String what, String word, Collection<String> valid) {
    return new SandboxException(
        "unknown %s '%s'. Did you mean '%s'?%s"
            .formatted(
                what,
                word,
                nearest(word, valid),
                valid.size() <= 8 ? " Choose from: " + String.join(", ", valid) + "." : ""));
  }

  private static int distance(String first, String second) {
    return LevenshteinDistance.getDefaultInstance()
        .apply(first.toLowerCase(Locale.ROOT), second.toLowerCase(Locale.ROOT));
  }
}
