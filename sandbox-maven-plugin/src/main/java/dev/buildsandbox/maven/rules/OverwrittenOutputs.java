package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.replay.WorkspaceRecorder;
import dev.buildsandbox.core.replay.WorkspaceRule;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Counts a file that tests wrote in an earlier build only by its presence, if they learned no more
 * of it and now overwrite it. Cucumber resolves the path of each report before it writes that.
 */
public final class OverwrittenOutputs implements WorkspaceRule {
  @Override
  public String name() {
    return "overwritten-outputs";
  }

  @Override
  public String unsoundIf() {
    return "A test depends on the permissions that such a file had.";
  }

  @Override
  public boolean apply(WorkspaceRecorder run) throws IOException {
    Layout layout = run.accesses().workspaceFiles().layout();
    List<String> overwritten = new ArrayList<>();
    for (String name : run.changes().outputs.keySet()) {
      PathAccess access = run.accesses().all().get(name);
      if (access != null
          && access.kind() == PathAccess.Kind.FILE
          && access.wasProbed()
          && run.earlierOutputs().contains(name)
          && layout.isInBuildDirectory(name)
          && !access.triedToRead()
          && !access.showedTime()
          && !access.wasEditedInPlace()
          && !access.wasMoved()) {
        overwritten.add(name);
        run.dependOnPresenceOf(name);
      }
    }
    return run.leftovers().addReplaced(overwritten);
  }
}
