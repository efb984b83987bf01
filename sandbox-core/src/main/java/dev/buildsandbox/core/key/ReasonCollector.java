package dev.buildsandbox.core.key;

import dev.buildsandbox.core.files.Entry;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Collects the reasons why two runs of a step differ. */
public final class ReasonCollector implements KeyComparison {
  private final Map<Reason.Kind, SortedMap<String, Reason>> byKind =
      new EnumMap<>(Reason.Kind.class);

  public synchronized void add(Reason reason) {
    byKind.computeIfAbsent(reason.kind(), none -> new TreeMap<>()).put(reason.name(), reason);
  }

  public void add(Reason.Kind kind, String name) {
    add(kind == Reason.Kind.SETTINGS_CHANGED ? Reason.ofSetting(name) : new Reason(kind, name));
  }

  @Override
  public void commandDiffers() {
    add(Reason.Kind.COMMAND_CHANGED, "");
  }

  @Override
  public void settingDiffers(String name, @Nullable String before, @Nullable String after) {
    add(Reason.Kind.SETTINGS_CHANGED, name);
  }

  @Override
  public void toolDiffers(String name, @Nullable String before, @Nullable String after) {
    add(Reason.Kind.TOOL_CHANGED, name);
  }

  @Override
  public void variableAdded(String name) {
    add(Reason.Kind.VARIABLE_ADDED, name);
  }

  @Override
  public void variableRemoved(String name) {
    add(Reason.Kind.VARIABLE_REMOVED, name);
  }

  @Override
  public void inputDiffers(String path, @Nullable Entry before, @Nullable Entry after) {
    add(
        before == null
            ? Reason.Kind.INPUT_ADDED
            : after == null ? Reason.Kind.INPUT_REMOVED : Reason.Kind.INPUT_CHANGED,
        path);
  }

  @Override
  public void stateDiffers(Dependency dependency, State before, State after) {
    dependency.reasonsFor(before, after).forEach(this::add);
  }

  /** Says which name is new in each directory that has gained just one. */
  public void nameAdditions(ObservedState before, FileStates files) {
    byKind
        .getOrDefault(Reason.Kind.LISTING_CHANGED, new TreeMap<>())
        .replaceAll(
            (directory, reason) -> {
              State listing = before.states().get(new FileDependency.Listing(directory));
              return listing == null
                  ? reason
                  : files
                      .nameAddedTo(directory, listing)
                      .map(name -> reason.worded(reason.describe() + ": " + name + " is new"))
                      .orElse(reason);
            });
  }

  public boolean isEmpty() {
    return byKind.isEmpty();
  }

  public List<Reason> reasons() {
    List<Reason> reasons = new ArrayList<>();
    for (SortedMap<String, Reason> group : byKind.values()) {
      reasons.addAll(group.values());
    }
    if (byKind.containsKey(Reason.Kind.COMMAND_CHANGED)) {
      // Another jar may be at each position now, and would be blamed for what it never held.
      reasons.removeIf(reason -> reason.name().startsWith(FileDependency.OnClasspath.KIND + "/"));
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
}
