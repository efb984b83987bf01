package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.replay.WorkspaceRecorder;
import dev.buildsandbox.core.replay.WorkspaceRule;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/**
 * Takes a file that tests only append to for a log. What it held is no input, and a hit appends
 * what the run appended.
 */
public final class AppendedLogs implements WorkspaceRule {
  @Override
  public String name() {
    return "appended-logs";
  }

  @Override
  public String unsoundIf() {
    return "A test measures the file through the stream that appends to it, or another process appends to it meanwhile.";
  }

  @Override
  public boolean apply(WorkspaceRecorder run) throws IOException {
    List<String> logs = new ArrayList<>();
    run.accesses()
        .all()
        .forEach(
            (name, access) -> {
              if (access.wasOnlyAppendedTo()) {
                logs.add(name);
              }
            });
    return run.leftovers().addLogs(logs);
  }
}
