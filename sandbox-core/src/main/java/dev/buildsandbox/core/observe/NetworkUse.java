package dev.buildsandbox.core.observe;

import dev.buildsandbox.core.declare.Action;
import dev.buildsandbox.core.declare.Option;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.process.FileTrace;
import java.util.Map;
import java.util.Optional;

/**
 * What a step without declarations did on the network.
 *
 * @param obstacle why its result cannot be cached for that
 * @param excuse why it can be all the same
 */
public record NetworkUse(Optional<String> obstacle, Optional<String> excuse) {
  /** The state is that of what it found in the workspace. */
  public static NetworkUse of(Action action, FileTrace trace, ObservedState found) {
    Optional<String> excuse = Optional.empty();
    for (FileTrace.Connection connection : trace.connections()) {
      excuse =
          action.confinement().has(Option.NETWORK)
              ? Optional.of(
                  "<network> or sandbox.network says that its result does not depend on it")
              : KnownTool.installOf(connection.command())
                  .flatMap(install -> lockFileOf(install, found))
                  .map(file -> file + " pins what it installs");
      if (excuse.isEmpty()) {
        return new NetworkUse(
            Optional.of(
                "it reached the network or a server (%s). If its result does not depend on what it gets there, %s"
                    .formatted(connection.address(), action.mode().networkAdvice(action.id()))),
            Optional.empty());
      }
    }
    return new NetworkUse(Optional.empty(), excuse);
  }

  private static Optional<String> lockFileOf(KnownTool.PinnedInstall install, ObservedState found) {
    return found.byName(Dependency.Section.FILE).entrySet().stream()
        .filter(
            file ->
                install
                        .lockFiles()
                        .contains(file.getKey().substring(file.getKey().lastIndexOf('/') + 1))
                    && FileState.parse(file.getValue()).isFile()
                    && !file.getKey().contains("node_modules/"))
        .map(Map.Entry::getKey)
        .findFirst();
  }
}
