package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.RelocatableRoots;
import dev.buildsandbox.core.recording.RunText;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Predicate;

/** Finds out which of a step's {@link RelocatableRoots} some files hold. Thread-safe. */
final class HeldRoots {

  private final Map<String, String> unseen = new ConcurrentHashMap<>();
  private final Set<Dependency> found = new ConcurrentSkipListSet<>();

  HeldRoots(Map<String, Path> roots) {
    roots.forEach(
        (name, path) -> {
          String octets = Value.of(path.toString()).octets();
          unseen.put(name, octets.substring(0, Math.min(RunText.OVERLAP, octets.length())));
        });
  }

  void keepHere() {
    found.add(Dependency.RootPath.of(RelocatableRoots.WORKSPACE));
  }

  Set<Dependency> found() {
    return found;
  }

  void inText(String octets) {
    inText(octets, name -> true);
  }

  void inText(String octets, Predicate<String> counts) {
    unseen.forEach(
        (name, root) -> {
          if (counts.test(name)
              && (name.equals(RelocatableRoots.NAME)
                  ? holdsWord(octets, root)
                  : octets.contains(root))) {
            found.add(Dependency.RootPath.of(name));
            unseen.remove(name);
          }
        });
  }

  private static boolean holdsWord(String text, String word) {
    for (int at = text.indexOf(word); at >= 0; at = text.indexOf(word, at + 1)) {
      int end = at + word.length();
      if ((at == 0 || !Character.isLetterOrDigit(text.charAt(at - 1)))
          && (end == text.length() || !Character.isLetterOrDigit(text.charAt(end)))) {
        return true;
      }
    }
    return false;
  }

  boolean holdsWorkspace() {
    return found.contains(Dependency.RootPath.of(RelocatableRoots.WORKSPACE));
  }
}
