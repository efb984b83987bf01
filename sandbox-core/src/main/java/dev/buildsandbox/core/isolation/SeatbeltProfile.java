package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.base.Directories;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What macOS's sandbox-exec is told for one sandbox. It allows all, and then denies writes, some
 * reads and the network, since a list of all that tools need could not be kept up. No path is in
 * its text, where a quote would break it.
 */
final class SeatbeltProfile {
  /** Reads of attributes stay open, since realpath makes them on its way. */
  private static final String READ = "file-read-data";

  private static final String WRITE = "file-write*";

  /** The path is free of links, since that is what rules are matched with. */
  private record Rule(Path path, boolean allows, String operation) {}

  private final List<Rule> rules = new ArrayList<>();
  private final boolean hasNetwork;

  /** Apple's tools write to the user's directories, whatever TMPDIR says. */
  SeatbeltProfile(Sandbox sandbox, List<Path> userDirectories) {
    this.hasNetwork = sandbox.hasNetwork();
    add(List.of(Path.of("/dev")), true, WRITE);
    add(userDirectories, true, WRITE);
    add(List.of(sandbox.workspace()), false, READ, WRITE);
    add(sandbox.hidden(), false, READ, WRITE);
    add(sandbox.visible(), true, READ);
    add(sandbox.confinement().writable(), true, READ, WRITE);
    // The last rule that matches wins, so the one for the longer path has to follow.
    rules.sort(Comparator.comparingInt(rule -> rule.path.getNameCount()));
    add(
        List.of(sandbox.root(), sandbox.directory().run(), sandbox.directory().temp()),
        true,
        READ,
        WRITE);
  }

  /** What comes before the command. */
  List<String> commandLine(Path program) {
    List<String> lines =
        new ArrayList<>(List.of("(version 1)", "(allow default)", "(deny " + WRITE + ")"));
    if (!hasNetwork) {
      lines.add("(deny network*)");
    }
    Map<Path, String> names = new LinkedHashMap<>();
    for (Rule rule : rules) {
      names.putIfAbsent(rule.path, "PATH" + names.size());
      lines.add(
          "(%s %s (subpath (param \"%s\")))"
              .formatted(rule.allows ? "allow" : "deny", rule.operation, names.get(rule.path)));
    }
    List<String> words =
        new ArrayList<>(List.of(program.toString(), "-p", String.join("\n", lines)));
    names.forEach((path, name) -> words.add("-D" + name + "=" + path));
    words.add("--");
    return words;
  }

  /**
   * A profile has room for some hundred rules, and a class path can name more files than that. So a
   * rule that changes nothing is left out.
   */
  private void add(Collection<Path> paths, boolean allows, String... operations) {
    for (Path path : paths.stream().map(Directories::real).sorted().toList()) {
      for (String operation : operations) {
        if (!allows || !operation.equals(READ) || isUnreadable(path)) {
          rules.add(new Rule(path, allows, operation));
        }
      }
    }
  }

  private boolean isUnreadable(Path path) {
    return rules.stream()
        .filter(rule -> rule.operation.equals(READ) && path.startsWith(rule.path))
        .reduce((one, other) -> one.path.getNameCount() > other.path.getNameCount() ? one : other)
        .filter(rule -> !rule.allows)
        .isPresent();
  }
}
