package dev.buildsandbox.core.key;

import dev.buildsandbox.core.files.Entry;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Collects the reasons why two runs of an action differ. */
public final class ReasonCollector {
  private final Map<Reason.Kind, SortedMap<String, Reason>> byKind =
      new EnumMap<>(Reason.Kind.class);

  public synchronized void add(Reason reason) {
    byKind.computeIfAbsent(reason.kind(), none -> new TreeMap<>()).put(reason.name(), reason);
  }

  public void add(Reason.Kind kind, String name) {
    add(kind == Reason.Kind.SETTINGS_CHANGED ? Reason.ofSetting(name) : new Reason(kind, name));
  }

  /** All but the inputs, whose list is only worth loading if their digest differs. */
  public void compare(Fingerprint before, Fingerprint after) {
    if (!before.command().equals(after.command())) {
      add(Reason.Kind.COMMAND_CHANGED, "");
    }
    compare(before.settings(), after.settings(), Reason.Kind.SETTINGS_CHANGED);
    compare(before.tools(), after.tools(), Reason.Kind.TOOL_CHANGED);
    compareNames(
        before.variables(),
        after.variables(),
        Reason.Kind.VARIABLE_ADDED,
        Reason.Kind.VARIABLE_REMOVED);
  }

  public void compare(ObservedState before, ObservedState after) {
    for (Map.Entry<Dependency, State> now : after.states().entrySet()) {
      State old = before.states().get(now.getKey());
      if (old != null && !old.sameAs(now.getValue())) {
        addChange(now.getKey(), old, now.getValue());
      }
    }
  }

  public void addChange(Dependency dependency, State before, State after) {
    Reason reason = dependency.whenChanged(before, after);
    if (reason != null) {
      add(reason);
    }
  }

  /** Both lists must be sorted by path. */
  public void compareInputs(List<Entry> before, List<Entry> after) {
    for (int i = 0, j = 0; i < before.size() || j < after.size(); ) {
      int order =
          i == before.size()
              ? 1
              : j == after.size() ? -1 : before.get(i).path().compareTo(after.get(j).path());
      if (order < 0) {
        add(Reason.Kind.INPUT_REMOVED, before.get(i++).path());
      } else if (order > 0) {
        add(Reason.Kind.INPUT_ADDED, after.get(j++).path());
      } else {
        Entry old = before.get(i++);
        Entry now = after.get(j++);
        if (!old.sameAs(now) || !old.link().equals(now.link())) {
          add(Reason.Kind.INPUT_CHANGED, now.path());
        }
      }
    }
  }

  public boolean isEmpty() {
    return byKind.isEmpty();
  }

  public List<Reason> reasons() {
    List<Reason> reasons = new ArrayList<>();
    for (SortedMap<String, Reason> group : byKind.values()) {
      reasons.addAll(group.values());
    }
    if (reasons.stream().anyMatch(reason -> reason.name().startsWith("../"))) {
      removeRepeats("../**/", reasons);
      removeRepeats("../", reasons);
    }
    return reasons;
  }

  /** A file above the checkout is keyed under several names, and only the plainest is told. */
  private static void removeRepeats(String start, List<Reason> reasons) {
    List<String> plainer =
        reasons.stream()
            .map(Reason::name)
            .filter(
                name -> !name.startsWith(start) && (name.startsWith("/") || name.startsWith("../")))
            .toList();
    reasons.removeIf(
        reason ->
            reason.name().startsWith(start)
                && plainer.stream()
                    .anyMatch(
                        name ->
                            name.endsWith(
                                "/" + reason.name().replaceFirst("^(\\.\\./|\\*\\*/)+", ""))));
  }

  private void compare(Map<String, String> before, Map<String, String> after, Reason.Kind kind) {
    compareNames(before.keySet(), after.keySet(), kind, kind);

    for (Map.Entry<String, String> now : after.entrySet()) {
      String old = before.get(now.getKey());
      if (old != null && !old.equals(now.getValue())) {
        add(kind, now.getKey());
      }
    }
  }

  private void compareNames(
      Set<String> before, Set<String> after, Reason.Kind added, Reason.Kind removed) {
    for (String name : after) {
      if (!before.contains(name)) {
        add(added, name);
      }
    }
    for (String name : before) {
      if (!after.contains(name)) {
        add(removed, name);
      }
    }
  }
}
