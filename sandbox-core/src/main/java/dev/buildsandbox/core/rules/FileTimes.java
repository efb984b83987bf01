package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.trace.PathAccess.Kind.DIRECTORY;
import static dev.buildsandbox.core.trace.PathAccess.Kind.FILE;

import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.replay.Changes;
import dev.buildsandbox.core.replay.FoundFiles;
import dev.buildsandbox.core.replay.WorkspaceAccesses;
import dev.buildsandbox.core.replay.WorkspaceRecorder;
import dev.buildsandbox.core.replay.WorkspaceRule;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Counts the time of a file in the workspace only where a step may have used it to skip work. Only
 * of make and ninja is it known that they do.
 */
public final class FileTimes implements WorkspaceRule {

  @Override
  public String name() {
    return "file-times";
  }

  @Override
  public String unsoundIf() {
    return "A step reads a file, and depends on its time as well. A test may require that a generated file is newer than its source.";
  }

  @Override
  public boolean apply(WorkspaceRecorder run) throws IOException {
    WorkspaceAccesses accesses = run.accesses();
    Changes changes = run.changes();
    FoundFiles found = run.found();
    Set<String> products = run.products();
    Set<String> timed = new HashSet<>();
    List<String> directories = new ArrayList<>();
    Layout layout = accesses.workspaceFiles().layout();
    Map<String, PathAccess> stated = new HashMap<>();
    Set<String> readByAnother = new HashSet<>();
    boolean skippedWork = false;
    boolean replacedOne = false;
    for (Map.Entry<String, PathAccess> path : accesses.all().entrySet()) {
      String name = path.getKey();
      PathAccess access = path.getValue();
      FileState state =
          access.showedTime() || access.hadTimeCompared() ? found.stateOf(name) : null;
      // All sorts of things come and go in a module's directory and in its build directory.
      boolean isDirectory =
          access.kind() == DIRECTORY
              && !accesses.workspaceFiles().isBuildDirectory(access.path())
              && !layout.module().startsWith(access.path());
      if (state == null
          || !(isDirectory || access.kind() == FILE)
          || accesses.workspaceFiles().rules().ignoreTimeOf(access.path())) {
        continue;
      }
      stated.put(name, access);
      FileStatus status =
          access.hadTimeCompared() && access.hadMetadataSet()
              ? changes.present.statusOf(name)
              : null;
      // chmod leaves the time as it is.
      if (!changes.leftAlone(name, access)
          && (status == null || status.modified() != access.first().modified())) {
        Entry now = changes.outputs.get(name);
        replacedOne |= now == null || !state.value().equals(FileState.of(now).value());
      } else if (access.hadTimeCompared()) {
        timed.add(name);
      } else if (isDirectory) {
        directories.add(name);
      } else if (access.showedOnlyTime()) {
        (access.triedToRead() ? readByAnother : timed).add(name);
        skippedWork |=
            products.contains(name) || (!access.triedToRead() && layout.isInBuildDirectory(name));
      }
    }
    if (skippedWork) {
      timed.addAll(readByAnother);
      // The names in a directory stand in for its time.
      for (String directory : directories) {
        if (!found.wasEmptied(directory)) {
          run.dependOnNamesIn(directory);
        }
      }
    }
    run.dependOnTimes(timed);
    boolean allCount = replacedOne || !Collections.disjoint(products, timed);
    for (Map.Entry<String, PathAccess> path : stated.entrySet()) {
      PathAccess access = path.getValue();
      if (access.hadTimeCompared()
          || (access.kind() == FILE
              && (allCount || (access.showedOnlyTime() && !timed.isEmpty())))) {
        run.dependOnOrder(path.getKey(), access.first().modified());
      }
    }
    return !timed.containsAll(stated.keySet());
  }
}
