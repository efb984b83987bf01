package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.cache.FinalState;
import dev.buildsandbox.core.cache.ReplayConditions;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.ownership.Clearing;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Works out how a step without declarations has left the workspace. */
final class FinalStates {
  private FinalStates() {}

  /** Call it when the result has just been delivered or restored. */
  static FinalState of(
      ObservedState found,
      StoredResult result,
      ObservedFiles workspaceFiles,
      World world,
      Set<String> products)
      throws IOException {
    Layout layout = workspaceFiles.layout();
    ReplayConditions conditions = result.conditions();
    Clearing clearing = result.produced().cleared();
    Set<String> gone = new HashSet<>(clearing.paths());
    gone.addAll(result.produced().removed());
    Set<String> made = new HashSet<>();
    Map<String, SortedMap<String, PathAccess.Kind>> sealed = new HashMap<>();
    conditions.sealed().forEach(directory -> sealed.put(directory, new TreeMap<>()));
    for (Entry output : result.outputs()) {
      made.add(output.path());
      SortedMap<String, PathAccess.Kind> names = sealed.get(RelativePaths.parentOf(output.path()));
      Path path = layout.workspace().resolve(output.path());
      // No other kind of path that a listing leaves out can be an output.
      if (names != null
          && !path.equals(workspaceFiles.outputFile())
          && !(output.isDirectory() && workspaceFiles.isBuildDirectory(path))) {
        names.put(
            Directories.nameOf(path),
            output.isFile()
                ? PathAccess.Kind.FILE
                : output.isDirectory() ? PathAccess.Kind.DIRECTORY : PathAccess.Kind.LINK);
      }
    }
    Set<String> changedDirectories = new HashSet<>();
    Stream.concat(made.stream(), gone.stream())
        .forEach(name -> changedDirectories.add(RelativePaths.parentOf(name)));
    FinalState finalState = new FinalState(new TreeMap<>(), new TreeMap<>(), new TreeSet<>());
    for (Dependency key : found.states().keySet()) {
      String name =
          key.section() == Dependency.Section.FILE && FileStates.isInWorkspace(key.name())
              ? nameOf(key, layout)
              : null;
      if (name == null) {
        continue;
      }
      boolean isGone = gone.contains(name) || RelativePaths.isBelowAny(name, gone);
      if (key instanceof FileDependency.Listing
          ? isGone || made.contains(name) || changedDirectories.contains(name)
          : isGone && !made.contains(name)) {
        finalState.files().put(key, key.stateIn(world));
      }
      if (products.contains(name) && !made.contains(name) && !isGone) {
        finalState.products().add(name);
      }
    }
    for (String name : gone) {
      if (!made.contains(name)
          && (!clearing.emptied().contains(name) || result.produced().removed().contains(name))) {
        finalState.files().put(FileDependency.PathState.inWorkspace(name), FileState.ABSENT);
      }
    }
    sealed.forEach(
        (directory, names) ->
            finalState
                .files()
                .put(
                    FileDependency.PathState.inWorkspace(directory).listing(),
                    ObservedFiles.listingOf(names)));
    for (String name : conditions.timed()) {
      finalState.times().put(name, timeOf(name, workspaceFiles));
    }
    return finalState;
  }

  /** Empty if the file is gone. */
  static String timeOf(String name, ObservedFiles workspaceFiles) throws IOException {
    FileStatus status =
        workspaceFiles.disk().statusWithTime(workspaceFiles.layout().workspace().resolve(name));
    return status == null ? "" : Long.toString(status.modified());
  }

  private static String nameOf(Dependency key, Layout layout) {
    return RelativePaths.isSafe(key.name())
        ? key.name()
        : layout.nameOf(layout.fromPortableName(key.name()).normalize());
  }
}
