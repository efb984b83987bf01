package dev.buildsandbox.core.env;

import java.util.List;

/**
 * The variables that tell how and where Maven was started. A step without declarations sees them,
 * and they count only on evidence, as those of one run do.
 */
public final class StartVariables {
  /** A shell reads these as it starts, whatever its script does. */
  public static final List<String> READ_BY_SHELLS = List.of("PWD", "OLDPWD", "SHLVL");

  /** A shell may put its own in their place before any program has read them. */
  public static final List<String> REPLACED_BY_SHELLS = List.of("PWD", "OLDPWD", "SHLVL", "_");

  public static final List<String> ALL =
      List.of("PWD", "OLDPWD", "SHLVL", "_", "MAVEN_CMD_LINE_ARGS", "MAVEN_PROJECTBASEDIR");

  private StartVariables() {}
}
