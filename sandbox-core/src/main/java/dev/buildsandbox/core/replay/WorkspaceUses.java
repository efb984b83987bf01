package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.trace.PathHistory.Fact.NAMES_FOUND;
import static dev.buildsandbox.core.trace.PathHistory.Fact.UNLINKED;
import static dev.buildsandbox.core.trace.PathHistory.Fact.WIPED;
import static dev.buildsandbox.core.trace.PathUse.Flag.CHANGED;
import static dev.buildsandbox.core.trace.PathUse.Flag.MOVED;
import static dev.buildsandbox.core.trace.PathUse.Flag.READ;
import static dev.buildsandbox.core.trace.PathUse.Flag.TESTED;
import static dev.buildsandbox.core.trace.PathUse.Flag.USED;
import static dev.buildsandbox.core.trace.PathUse.Flag.WRITTEN;
import static dev.buildsandbox.core.trace.PathUse.Kind.MISSING;

import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.ObservedView;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathUse;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The part of a trace that concerns the workspace, by name. */
public final class WorkspaceUses implements FileTrace.Visitor {
  public static final int MAX_EACH = 100_000;

  private final ObservedView view;
  private final Layout layout;
  private final NavigableMap<String, PathUse> uses = new TreeMap<>();
  private final Map<String, List<String>> writtenIn = new HashMap<>();
  private int written;
  private @Nullable String obstacle;

  public WorkspaceUses(ObservedView view) {
    this.view = view;
    this.layout = view.layout();
  }

  @Override
  public void visit(PathUse use) {
    if (obstacle != null || !layout.isMirrored(use.path()) || view.ignores(use.path())) {
      return;
    }
    String name = layout.nameOf(use.path());
    if (!RawPaths.isText(use.path())) {
      obstacle =
          use.is(CHANGED) ? "it wrote " + name + ", whose name is no text in this locale" : null;
      return;
    }
    uses.put(name, use);
    if (mayHaveChanged(use) && !name.isEmpty()) {
      written++;
      writtenIn
          .computeIfAbsent(RelativePaths.parentOf(name), parent -> new ArrayList<>())
          .add(name);
    }
    if (written > MAX_EACH || uses.size() - written > MAX_EACH) {
      obstacle =
          "it "
              + (written > MAX_EACH ? "wrote" : "used")
              + " more than the limit of 100,000 paths without declaring them";
      uses.clear();
      writtenIn.clear();
    }
  }

  /** Why they cannot be gone by. */
  public Optional<String> obstacle() {
    return Optional.ofNullable(obstacle);
  }

  ObservedView view() {
    return view;
  }

  /** Each comes after the directories above it. */
  NavigableMap<String, PathUse> all() {
    return uses;
  }

  /** The names in the directory that the command may have changed. */
  List<String> writtenIn(String directory) {
    return writtenIn.getOrDefault(directory, List.of());
  }

  boolean wasListed(String directory) {
    PathUse use = uses.get(directory);
    return use != null && use.is(NAMES_FOUND);
  }

  static boolean mayHaveChanged(PathUse use) {
    return use.is(WRITTEN) || use.is(MOVED) || use.is(WIPED) || use.is(UNLINKED);
  }

  /** Whether the command asked for it in vain. It might have looked into what it had found. */
  static boolean wasSought(PathUse use) {
    return use.kind() == MISSING && use.is(USED) && (use.is(TESTED) || use.is(READ));
  }
}
