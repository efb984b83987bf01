package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.step.Layout;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The places where tools keep what only saves them time. For a step without declarations, these are
 * neither inputs nor outputs.
 */
public final class ToolCaches {
  public static final String ANYWHERE = "**/";

  private static final Map<String, String> DEFAULTS =
      Map.of(
          "XDG_CACHE_HOME",
          "~/.cache",
          "XDG_CONFIG_HOME",
          "~/.config",
          "XDG_DATA_HOME",
          "~/.local/share",
          "XDG_STATE_HOME",
          "~/.local/state",
          "CARGO_HOME",
          "~/.cargo");

  private final String workspace;

  /** Each has a slash at its end, and these at their start too. */
  private final List<String> anywhere = new ArrayList<>();

  private final List<String> fixed = new ArrayList<>();

  /** The user's own are as {@link #parse} gives them. */
  public ToolCaches(
      Layout layout, List<String> usersOwn, LogicalEnvironment environment, Path home) {
    this.workspace = layout.workspace() + "/";
    for (List<String> entries : List.of(KnownTool.Paths.CACHES.all(), usersOwn)) {
      for (String entry : entries) {
        if (entry.startsWith(ANYWHERE)) {
          anywhere.add(entry.substring(ANYWHERE.length() - 1) + "/");
        } else {
          addFixed(located(entry, environment, home), layout);
        }
      }
    }
  }

  /** A path that the resolver makes absolute, or a name that may lie anywhere. */
  public static String parse(String typed, Function<String, Path> resolver, Layout layout) {
    String text = typed.strip().replace('\\', '/').replaceFirst("(/\\*\\*)?/*$", "");
    String rest = text.startsWith(ANYWHERE) ? text.substring(ANYWHERE.length()) : text;
    if (rest.contains("*")
        || rest.contains("?")
        || (text.startsWith(ANYWHERE) && !RelativePaths.isSafe(rest))) {
      throw new SandboxException(
          "the tool cache "
              + typed.strip()
              + " is a glob. Name a file or a directory, or write **/NAME for that name in any directory.");
    }
    if (text.startsWith(ANYWHERE)) {
      return text;
    }
    Path path = resolver.apply(text.isEmpty() ? typed : text);
    if (holdsProject(Directories.real(path), layout)) {
      throw new SandboxException(
          "the tool cache "
              + typed.strip()
              + " holds a module or its build directory, so changes there would go unnoticed. Name only the directory in which the tool keeps its cache.");
    }
    return path.toString();
  }

  /** The path is free of links. */
  public boolean contain(Path path) {
    String text = path + "/";
    for (String cache : fixed) {
      if (text.startsWith(cache)) {
        return true;
      }
    }
    // A checkout may itself lie in a directory of such a name.
    int from = text.startsWith(workspace) ? workspace.length() - 1 : 0;
    for (String name : anywhere) {
      if (text.indexOf(name, from) >= 0) {
        return true;
      }
    }
    return false;
  }

  /** Whether a tool may create this directory only to put its cache below it. */
  public boolean lieBelow(Path directory) {
    String text = directory + "/";
    for (String cache : fixed) {
      if (cache.startsWith(text)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public String toString() {
    return anywhere + " " + fixed;
  }

  private void addFixed(String text, Layout layout) {
    Path path = text.startsWith("/") ? Directories.real(Path.of(text)) : null;
    if (path != null
        && !layout.buildDirectory().startsWith(path)
        && !layout.module().startsWith(path)) {
      fixed.add(path + "/");
    }
  }

  private static boolean holdsProject(Path path, Layout layout) {
    return layout.module().startsWith(path)
        || layout.buildDirectory().startsWith(path)
        || layout.holdsModule().test(path);
  }

  /** Empty if it starts at a variable that is not set. */
  private static String located(String entry, LogicalEnvironment environment, Path home) {
    String text = entry;
    if (entry.startsWith("$")) {
      int end = (entry + "/").indexOf('/');
      String name = entry.substring(1, end);
      String value =
          environment.textOf(name).isEmpty() ? DEFAULTS.get(name) : environment.textOf(name);
      text = value == null ? "" : value + entry.substring(end);
    }
    return text.startsWith("~/") ? home + text.substring(1) : text;
  }
}
