package dev.buildsandbox.core.ownership;

import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/** A checkout that a {@link ModelHistory} edits and builds. */
interface ModelCheckout {
  /**
   * What a build told the user.
   *
   * @param displaced the content of each file that it saved and named, by path
   * @param left the files that it named as no longer produced
   */
  record Told(Map<String, Set<String>> displaced, Set<String> left) {
    Told() {
      this(new TreeMap<>(), new TreeSet<>());
    }

    void addDisplaced(String path, String content) {
      displaced.computeIfAbsent(path, key -> new TreeSet<>()).add(content);
    }
  }

  /** Without the plugin's own. */
  SortedMap<String, String> files();

  /** Null deletes the file. */
  void edit(String path, String content);

  void clean();

  /** Goes on in a new clone, with all but the build directory committed. */
  void becomeClone(boolean sharesCache);

  /** A kill comes in the last of the steps that run. */
  Told build(List<ModelAction> pom, int running, boolean inPlace, boolean killed);
}
