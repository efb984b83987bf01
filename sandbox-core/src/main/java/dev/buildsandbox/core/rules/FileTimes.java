package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.trace.PathAccess.Kind.DIRECTORY;
import static dev.buildsandbox.core.trace.PathAccess.Kind.FILE;

import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.replay.Changes;
import dev.buildsandbox.core.replay.FoundFiles;
import dev.buildsandbox.core.replay.WorkspaceRecorder;
import dev.buildsandbox.core.replay.WorkspaceRule;
import dev.buildsandbox.core.replay.WorkspaceUses;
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
    WorkspaceUses uses = run.uses();
    Changes changes = run.changes();
    FoundFiles found = run.found();
    Set<String> products = run.products();
    Set<String> timed = new HashSet<>();
    List<String> directories = new ArrayList<>();
    Layout layout = uses.view().layout();
    Map<String, PathAccess> stated = new HashMap<>();
    Set<String> readByAnother = new HashSet<>();
    boolean skippedWork = false;
    boolean replacedOne = false;
    for (Map.Entry<String, PathAccess> path : uses.all().entrySet()) {
      String name = path.getKey();
      PathAccess use = path.getValue();
      FileState state = use.showedTime() || use.hadTimeCompared() ? found.stateOf(name) : null;
      // All sorts of things come and go in a module's directory and in its build directory.
      boolean isDirectory =
          use.kind() == DIRECTORY
              && !uses.view().isBuildDirectory(use.path())
              && !layout.module().startsWith(use.path());
      if (state == null
          || !(isDirectory || use.kind() == FILE)
          || uses.view().rules().ignoreTimeOf(use.path())) {
        continue;
      }
      stated.put(name, use);
      FileStatus status =
          use.hadTimeCompared() && use.hadMetadataSet() ? changes.present.statusOf(name) : null;
      // chmod leaves the time as it is.
      if (!changes.leftAlone(name, use)
          && (status == null || status.modified() != use.first().modified())) {
        Entry now = changes.outputs.get(name);
        replacedOne |= now == null || !state.value().equals(FileState.of(now).value());
      } else if (use.hadTimeCompared()) {
        timed.add(name);
      } else if (isDirectory) {
        directories.add(name);
      } else if (use.showedOnlyTime()) {
        (use.triedToRead() ? readByAnother : timed).add(name);
        skippedWork |=
            products.contains(name) || (!use.triedToRead() && layout.isInBuildDirectory(name));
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
      PathAccess use = path.getValue();
      if (use.hadTimeCompared()
          || (use.kind() == FILE && (allCount || (use.showedOnlyTime() && !timed.isEmpty())))) {
        run.dependOnOrder(path.getKey(), use.first().modified());
      }
    }
    return !timed.containsAll(stated.keySet());
  }
}
