package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.key.FileDependency;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Thousands of used paths, as a few directories. */
final class FileSummary {
  private static final int DEPTH = 3;

  /** What to call the dependencies that are no paths, by the start of their names. */
  private static final Map<String, String> OTHER_KINDS =
      Map.of(
          "${above}",
          "the directories above the checkout",
          "${variablesSet}",
          "which variables are set",
          "${addressesOf}",
          "host names",
          FileDependency.OnClasspath.KIND,
          "the jars of this build",
          "${property}",
          "system properties",
          "${PATH}",
          "searches of the PATH");

  private FileSummary() {}

  /** How many of the paths lie in each directory, the fullest first. */
  static List<Map.Entry<String, Long>> byDirectory(Collection<String> names) {
    return names.stream()
        .collect(
            Collectors.groupingBy(FileSummary::directoryOf, TreeMap::new, Collectors.counting()))
        .entrySet()
        .stream()
        .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
        .toList();
  }

  static String inWords(Collection<String> names) {
    return Words.count(names.size(), "path")
        + ", in "
        + Words.some(
            byDirectory(names).stream()
                .map(group -> group.getKey() + " (" + group.getValue() + ")")
                .toList(),
            4);
  }

  private static String directoryOf(String name) {
    for (Map.Entry<String, String> kind : OTHER_KINDS.entrySet()) {
      if (name.startsWith(kind.getKey())) {
        return kind.getValue();
      }
    }
    int end = -1;
    for (int depth = 0; depth < DEPTH && name.indexOf('/', Math.max(1, end + 1)) > 0; depth++) {
      end = name.indexOf('/', Math.max(1, end + 1));
    }
    return end > 0 ? name.substring(0, end) : name.startsWith("/") ? "/" : ".";
  }
}
