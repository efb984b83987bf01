package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.step.NetworkExcuse;
import dev.buildsandbox.core.trace.FileTrace;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * What a step without declarations did on the network.
 *
 * @param obstacle why its result cannot be cached for that
 * @param excuse why it can be all the same
 */
public record NetworkUse(Optional<String> obstacle, Optional<String> excuse) {
  private static final int MAX_ADDRESSES = 20;

  /** The state is that of what it found in the workspace. */
  public static NetworkUse of(
      Action action, Settings settings, FileTrace trace, ObservedState found) {
    NetworkExcuse configured = NetworkExcuse.of(action.confinement());
    Optional<String> excuse = Optional.empty();
    Set<String> unexcused = new LinkedHashSet<>();
    for (FileTrace.Connection connection : trace.connections()) {
      excuse =
          configured.covers(connection.address())
              ? Optional.of(
                  "<network> or sandbox.network says that its result does not depend on it")
              : KnownTool.installOf(connection.command())
                  .flatMap(install -> lockFileOf(install, found))
                  .map(file -> file + " pins what it installs");
      if (excuse.isEmpty()) {
        unexcused.add(connection.address());
      }
    }
    return unexcused.isEmpty()
        ? new NetworkUse(Optional.empty(), excuse)
        : new NetworkUse(Optional.of(obstacle(action, settings, unexcused)), Optional.empty());
  }

  /** The line that it advises takes the place of the present one, and so repeats that. */
  private static String obstacle(Action action, Settings settings, Set<String> addresses) {
    Set<String> entries = new LinkedHashSet<>();
    addresses.forEach(address -> entries.add(NetworkExcuse.entryFor(action.id(), address)));
    if (entries.size() > MAX_ADDRESSES || entries.contains(action.id().shortName())) {
      entries.clear();
      entries.add(action.id().shortName());
    }
    List<String> line = new ArrayList<>(settings.words(Setting.NETWORK));
    line.addAll(entries);
    return "it reached the network or a server (%s). If its result does not depend on what it gets there, put sandbox.network=%s in .mvn/sandbox.properties, with * for a host or port that varies"
            .formatted(Words.some(addresses, 3), String.join(",", line))
        + (action.mode().testJvm().runsTests()
            ? ". Otherwise, move the tests that need it to an execution of their own, so that the others are cached"
            : "");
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
