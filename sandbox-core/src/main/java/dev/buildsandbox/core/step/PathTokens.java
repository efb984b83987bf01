package dev.buildsandbox.core.step;

import java.util.HashMap;
import java.util.Map;

/**
 * Puts tokens in the place of the paths of the checkout and the local repository, and back. Each
 * token holds a NUL, which no text has.
 */
public record PathTokens(Layout layout) {
  private static final String WORKSPACE = "\0checkout\0";
  private static final String ALIAS = "\0alias\0";
  private static final String REPOSITORY = "\0repository\0";

  public String portable(String text) {
    Map<String, String> tokens = new HashMap<>();
    tokens.put(layout.localRepository().toString(), REPOSITORY);
    tokens.put(layout.workspace().toString(), WORKSPACE);
    // The build spells its paths so, even in a checkout where that makes no difference.
    tokens.put(layout.workspaceAlias().toString(), ALIAS);
    return EmbeddedPaths.replace(text, tokens);
  }

  public String located(String portable) {
    return portable
        .replace(WORKSPACE, layout.workspace().toString())
        .replace(ALIAS, layout.workspaceAlias().toString())
        .replace(REPOSITORY, layout.localRepository().toString());
  }
}
