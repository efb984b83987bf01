package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.PathAccess;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/**
 * The places where tools keep what only saves them time. For a step without declarations, these are
 * neither inputs nor outputs.
 */
public final class ToolCaches implements KeyRule {
  public static final String ANYWHERE = "**/";

  /**
   * A path starts in the user's home, where a variable points, or anywhere. State that decides what
   * a tool writes, such as a tsbuildinfo file, is no cache.
   */
  public static final List<String> KNOWN =
      List.of(
          // npm, yarn and pnpm
          "~/.npm/_cacache",
          "~/.npm/_logs",
          "~/.npm/_update-notifier-last-checked",
          "$npm_config_cache/_cacache",
          "$npm_config_cache/_logs",
          "$npm_config_cache/_update-notifier-last-checked",
          "$NPM_CONFIG_CACHE/_cacache",
          "$NPM_CONFIG_CACHE/_logs",
          "$NPM_CONFIG_CACHE/_update-notifier-last-checked",
          "$XDG_CACHE_HOME/yarn",
          "$XDG_CACHE_HOME/pnpm",
          "$XDG_DATA_HOME/pnpm/store",
          "$XDG_STATE_HOME/pnpm",
          // Tools that run on Node.js
          "**/node_modules/.cache",
          "**/node_modules/.vite",
          "**/node_modules/.vite-temp",
          "**/.eslintcache",
          "**/.stylelintcache",
          "**/.parcel-cache",
          "**/.angular/cache",
          "$XDG_DATA_HOME/vitest",
          // Python
          "**/__pycache__",
          "**/.pytest_cache",
          "**/.mypy_cache",
          "**/.ruff_cache",
          "$XDG_CACHE_HOME/pip",
          "$PIP_CACHE_DIR",
          // Rust
          "$CARGO_HOME/.package-cache",
          "$CARGO_HOME/.package-cache-mutate",
          "$CARGO_HOME/.global-cache",
          "$CARGO_HOME/.global-cache-journal",
          "**/.rustc_info.json",
          // Go
          "$XDG_CACHE_HOME/go-build",
          "$GOCACHE",
          "$XDG_CONFIG_HOME/go/telemetry",
          // ccache
          "~/.ccache",
          "$XDG_CACHE_HOME/ccache",
          "$CCACHE_DIR",
          "$XDG_RUNTIME_DIR/ccache-tmp");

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

  /**
   * The caches that may lie in any directory, each between two slashes. The fixed ones end in a
   * slash.
   */
  private final List<String> anywhere = new ArrayList<>();

  private final List<String> fixed = new ArrayList<>();

  /** The user's own are as {@link #parse} gives them. */
  public ToolCaches(
      Layout layout, List<String> usersOwn, LogicalEnvironment environment, Path home) {
    this.workspace = layout.workspace() + "/";
    for (List<String> entries : List.of(KNOWN, usersOwn)) {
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

  @Override
  public String name() {
    return "tool-caches";
  }

  @Override
  public String unsoundIf() {
    return "Such a cache decides what the tool writes.";
  }

  @Override
  public boolean isScratch(PathAccess access) {
    return ignores(access.path())
        || ((access.kind() == PathAccess.Kind.MISSING || access.kind() == PathAccess.Kind.DIRECTORY)
            && !access.wasListed()
            && lieBelow(access.path()));
  }

  @Override
  public boolean ignores(Path path) {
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
  private boolean lieBelow(Path directory) {
    String text = directory + "/";
    for (String cache : fixed) {
      if (cache.startsWith(text)) {
        return true;
      }
    }
    return false;
  }

  @Override
  public String signature() {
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
