package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.RelocatableRoots;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Predicate;

/** Finds out which of an action's {@link RelocatableRoots} some files hold. Thread-safe. */
public final class HeldRoots {
  /** No text that is searched for is longer. */
  public static final int OVERLAP = 1200;

  private final Map<String, String> unseen = new ConcurrentHashMap<>();
  private final Set<Dependency> found = new ConcurrentSkipListSet<>();

  public HeldRoots(RelocatableRoots roots) {
    roots
        .paths()
        .forEach(
            (name, path) -> {
              String octets = Value.of(path.toString()).octets();
              unseen.put(name, octets.substring(0, Math.min(OVERLAP, octets.length())));
            });
  }

  public static Set<Dependency> inOutputs(
      RelocatableRoots roots, Path directory, List<Entry> outputs) throws IOException {
    HeldRoots search = new HeldRoots(roots);
    Workers.forEach(
        outputs,
        output -> {
          search.inText(Value.of(output.link()).octets());
          if (output.isFile()) {
            new FileText(OVERLAP, search::inText).read(directory.resolve(output.path()));
          }
        });
    return search.found;
  }

  public void keepHere() {
    found.add(Dependency.RootPath.of(RelocatableRoots.WORKSPACE));
  }

  public Set<Dependency> found() {
    return found;
  }

  void inText(String octets) {
    inText(octets, name -> true);
  }

  public void inText(String octets, Predicate<String> counts) {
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
}
