package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.trace.FileTrace;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Excuses the downloads of npm, pnpm, yarn and bun where a lock file fixes what they install. */
public final class PinnedInstalls implements KeyRule {
  /** The regular expression is for the start of the command line of the process that connects. */
  private record Install(String command, List<String> lockFiles) {}

  /** Only a path from the root may have spaces. */
  private static final String DIRECTORY = "(/.*/|\\S*/)?";

  private static final String BY_NODE =
      DIRECTORY + "node " + DIRECTORY + "(corepack(\\.[cm]?js)? )?";
  private static final List<Install> INSTALLS =
      List.of(
          new Install(
              "npm (ci|clean-install|ic|install-clean)",
              List.of("package-lock.json", "npm-shrinkwrap.json")),
          new Install(
              BY_NODE + "pnpm(\\.[cm]?js)? (\\S+ )*(install|i) (\\S+ )*--frozen-lockfile",
              List.of("pnpm-lock.yaml")),
          new Install(
              BY_NODE + "yarn[^\\s/]* (install )?(-\\S+ )*(--frozen-lockfile|--immutable)",
              List.of("yarn.lock")),
          new Install(
              DIRECTORY + "bun (ci|(install|i) (-\\S+ )*--frozen-lockfile)",
              List.of("bun.lock", "bun.lockb")));

  @Override
  public String name() {
    return "pinned-installs";
  }

  @Override
  public String unsoundIf() {
    return "The registry has replaced or removed a package.";
  }

  @Override
  public Optional<String> excuse(FileTrace.Connection connection, ObservedState used) {
    return INSTALLS.stream()
        .filter(install -> connection.command().matches("(?s)(?:" + install.command + ")( .*)?"))
        .findFirst()
        .flatMap(install -> lockFileOf(install, used))
        .map(file -> file + " pins what it installs");
  }

  private static Optional<String> lockFileOf(Install install, ObservedState used) {
    for (Map.Entry<Dependency, State> file : used.states().entrySet()) {
      String name = file.getKey().name();
      if (file.getValue() instanceof FileState state
          && state.isFile()
          && FileStates.isInWorkspace(name)
          && install.lockFiles.contains(name.substring(name.lastIndexOf('/') + 1))
          && !name.contains("node_modules/")) {
        return Optional.of(name);
      }
    }
    return Optional.empty();
  }
}
