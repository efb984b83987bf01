package dev.buildsandbox.maven.stamps;

import dev.buildsandbox.core.base.Words;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Joins what the steps of one build have offered, since a settings file can have each key only
 * once.
 */
public final class JoinedOffers {
  private JoinedOffers() {}

  /** A line for each setting, with the entries of all the offers of {@link StampAdvice}. */
  public static List<String> of(Collection<String> offers) {
    Map<String, Set<String>> entries = new TreeMap<>();
    for (String line : offers.stream().flatMap(offer -> offer.lines().skip(1)).toList()) {
      String[] setting = line.strip().split("=", 2);
      entries
          .computeIfAbsent(setting[0], none -> new LinkedHashSet<>())
          .addAll(Words.split(setting[1], ", "));
    }
    return entries.entrySet().stream()
        .map(setting -> setting.getKey() + "=" + String.join(", ", setting.getValue()))
        .toList();
  }
}
