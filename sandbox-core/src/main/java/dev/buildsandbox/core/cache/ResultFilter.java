package dev.buildsandbox.core.cache;

import java.io.IOException;

/** What a result needs of the workspace, besides what its key holds. */
public interface ResultFilter {
  boolean accepts(StoredResult result) throws IOException;
}
