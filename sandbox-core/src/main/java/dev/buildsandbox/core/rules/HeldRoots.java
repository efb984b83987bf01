package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.MachineDependency;
import dev.buildsandbox.core.key.RelocatableRoots;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunText;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Predicate;

/** Finds out which of a step's {@link RelocatableRoots} some files hold. Thread-safe. */
final class HeldRoots {
  private final Map<String, String> unseen = new ConcurrentHashMap<>();
  private final Set<Dependency> found = new ConcurrentSkipListSet<>();

  /** A file that holds each root that was found, by the name of its dependency. */
  private final Map<String, String> holders = new ConcurrentHashMap<>();

  /** Longer names with the checkout's name in them, which the project has wherever it lies. */
  private final Set<String> ownNames = ConcurrentHashMap.newKeySet();

  HeldRoots(Map<String, Path> roots) {
    roots.forEach(
        (name, path) -> {
          String octets = Value.of(path.toString()).octets();
          unseen.put(name, octets.substring(0, Math.min(RunText.OVERLAP, octets.length())));
        });
  }

  /**
   * Takes a path that was in the workspace before the step ran. In a checkout called shop, it may
   * show that shop-core or acme.shop is no evidence.
   */
  void addOwnNamesIn(String path) {
    String word = unseen.get(RelocatableRoots.NAME);
    if (word == null || !path.contains(word)) {
      return;
    }
    List<String> parts = Words.split(path, "/");
    for (int i = 0; i < parts.size(); i++) {
      if (!parts.get(i).equals(word)) {
        if (holdsWord(parts.get(i), word)) {
          ownNames.add(parts.get(i));
        }
      } else if (i > 0) {
        Collections.addAll(ownNames, parts.get(i - 1) + "/" + word, parts.get(i - 1) + "." + word);
      } else if (parts.size() > 1) {
        ownNames.add(word + "/" + parts.get(1));
      }
    }
  }

  /** What is searched for to find these roots. */
  List<String> textsOf(Set<String> names) {
    return names.stream().map(unseen::get).filter(Objects::nonNull).toList();
  }

  void keepHere() {
    found.add(MachineDependency.RootPath.of(RelocatableRoots.WORKSPACE));
  }

  void addTo(RunRecord.Builder record, World world) throws IOException {
    record.dependOn(world.stateOf(found)).outline(holders);
  }

  void inText(String holder, String octets) {
    inText(holder, octets, name -> true);
  }

  void inText(String holder, String octets, Predicate<String> counts) {
    unseen.forEach(
        (name, root) -> {
          if (octets.contains(root)
              && (!name.equals(RelocatableRoots.NAME) || holdsWord(withoutOwnNames(octets), root))
              && counts.test(name)) {
            Dependency path = MachineDependency.RootPath.of(name);
            found.add(path);
            holders.put(path.name(), holder);
            unseen.remove(name);
          }
        });
  }

  private String withoutOwnNames(String octets) {
    String rest = octets;
    for (String name : ownNames) {
      rest = rest.replace(name, " ");
    }
    return rest;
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
    return found.contains(MachineDependency.RootPath.of(RelocatableRoots.WORKSPACE));
  }
}
