package dev.buildsandbox.core.key;

import dev.buildsandbox.core.files.Entry;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds the parts in which two keys of a step differ. The reasons in the log and the table of
 * {@code sandbox.against} both come from here.
 */
public interface KeyComparison {
  void commandDiffers();

  /** A value is null where there is no such setting. */
  void settingDiffers(String name, @Nullable String before, @Nullable String after);

  /** A digest is null where there is no such tool. */
  void toolDiffers(String name, @Nullable String before, @Nullable String after);

  void variableAdded(String name);

  void variableRemoved(String name);

  void stateDiffers(Dependency dependency, State before, State after);

  /** An entry is null where there is no such input. */
  void inputDiffers(String path, @Nullable Entry before, @Nullable Entry after);

  /** Compares all but the inputs, whose list is only worth loading if their digest differs. */
  default void compare(Fingerprint before, Fingerprint after) {
    if (!before.command().equals(after.command())) {
      commandDiffers();
    }
    for (String name : namesThatDiffer(before.settings(), after.settings())) {
      settingDiffers(name, before.settings().get(name), after.settings().get(name));
    }
    for (String name : namesThatDiffer(before.tools(), after.tools())) {
      toolDiffers(name, before.tools().get(name), after.tools().get(name));
    }
    if (Fingerprint.keysNames(before.settings()) != Fingerprint.keysNames(after.settings())) {
      // One key leaves the names out, which does not mean that its variables were not set.
      return;
    }
    for (String name : after.variables()) {
      if (!before.variables().contains(name)) {
        variableAdded(name);
      }
    }
    for (String name : before.variables()) {
      if (!after.variables().contains(name)) {
        variableRemoved(name);
      }
    }
  }

  default void compare(ObservedState before, ObservedState after) {
    for (Map.Entry<Dependency, State> now : after.states().entrySet()) {
      State old = before.states().get(now.getKey());
      if (old != null && !old.sameAs(now.getValue())) {
        stateDiffers(now.getKey(), old, now.getValue());
      }
    }
  }

  /** Both lists must be sorted by path. */
  default void compareInputs(List<Entry> before, List<Entry> after) {
    for (int i = 0, j = 0; i < before.size() || j < after.size(); ) {
      int order =
          i == before.size()
              ? 1
              : j == after.size() ? -1 : before.get(i).path().compareTo(after.get(j).path());
      if (order < 0) {
        Entry old = before.get(i++);
        inputDiffers(old.path(), old, null);
      } else if (order > 0) {
        Entry now = after.get(j++);
        inputDiffers(now.path(), null, now);
      } else {
        Entry old = before.get(i++);
        Entry now = after.get(j++);
        if (!old.sameAs(now) || !old.link().equals(now.link())) {
          inputDiffers(now.path(), old, now);
        }
      }
    }
  }

  private static SortedSet<String> namesThatDiffer(
      Map<String, String> before, Map<String, String> after) {
    SortedSet<String> names = new TreeSet<>(before.keySet());
    names.addAll(after.keySet());
    names.removeIf(name -> Objects.equals(before.get(name), after.get(name)));
    return names;
  }
}
