package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.editor.OutputTree;
import java.io.IOException;
import java.util.Optional;

/** The changes that bring a stored result into the workspace, planned but not yet made. */
public interface Restoration {
  /** Plans the restoration of a result whose key fits. */
  interface Planner {
    /** Empty if the result needs something of the workspace that is not so now. */
    Optional<Restoration> plan(StoredResult result) throws IOException;
  }

  /**
   * Returns false, with nothing changed, if somebody has changed the workspace since the plan was
   * made.
   */
  boolean apply(OutputTree.Contents contents) throws IOException;
}
