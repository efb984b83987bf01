package dev.buildsandbox.core.replay;

import dev.buildsandbox.core.key.KeyRule;
import java.io.IOException;

/**
 * A rule that decides what counts in the workspace of a step without declarations, given what the
 * step changed there.
 */
public interface WorkspaceRule extends KeyRule {
  /** Returns whether the result relies on this rule. */
  boolean apply(WorkspaceRecorder run) throws IOException;
}
