package dev.buildsandbox.maven.surefire.rules;

import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Ignores what tests create in /tmp under a random name, for which no later run will ask. They have
 * the machine's own /tmp, because a JVM ignores TMPDIR, and a test may expect its fixtures there.
 */
public final class RandomTempNames implements KeyRule {
  private static final Path TEMP = Path.of("/tmp");

  /** A number such as the JDK puts into the name of a temporary file, or a UUID. */
  private static final Pattern RANDOM =
      Pattern.compile("\\d{10,}|\\p{XDigit}{8}(-\\p{XDigit}{4}){3}");

  private static final int OVERLAP = 64;

  private final Path workspace;
  private final List<String> arguments;
  private final LogicalEnvironment environment;

  RandomTempNames(Path workspace, List<String> arguments, LogicalEnvironment environment) {
    this.workspace = workspace;
    this.arguments = arguments;
    this.environment = environment;
  }

  @Override
  public String name() {
    return "random-temp-names";
  }

  @Override
  public String unsoundIf() {
    return "The name only looks random, and a later run would find the file.";
  }

  @Override
  public Optional<FileTrace> filter(FileTrace trace) throws IOException {
    Set<Path> created = new HashSet<>();
    List<Path> sources = new ArrayList<>();
    trace.forEach(
        access -> {
          if (access.triedToWrite()
              && access.kind() == PathAccess.Kind.MISSING
              && TEMP.equals(access.path().getParent())) {
            created.add(access.path());
          }
          if (access.wasRead() && !access.wasChanged() && access.path().startsWith(workspace)) {
            sources.add(access.path());
          }
        });
    Set<String> random = trulyRandom(created, sources);
    created.removeIf(path -> randomIn(path.toString()).noneMatch(random::contains));
    if (created.isEmpty()) {
      return Optional.empty();
    }
    return Optional.of(
        trace.filtered(
            access ->
                access.path().getNameCount() > 1
                        && created.contains(TEMP.resolveSibling(access.path().subpath(0, 2)))
                    ? null
                    : access));
  }

  /** A number is no random one if the JVM was given it, or read it in a file of the workspace. */
  private Set<String> trulyRandom(Set<Path> created, List<Path> sources) throws IOException {
    Set<String> random = new HashSet<>();
    created.forEach(path -> randomIn(path.toString()).forEach(random::add));
    Consumer<String> reader = text -> randomIn(text).forEach(random::remove);
    arguments.forEach(reader);
    environment
        .variables()
        .forEach((name, variable) -> reader.accept(name + "=" + variable.value().octets()));
    for (Path source : sources) {
      if (!random.isEmpty()
          && Files.isRegularFile(source)
          && Files.isReadable(source)
          && RawPaths.isText(source)) {
        new FileText(OVERLAP, reader).read(source);
      }
    }
    return random;
  }

  private static Stream<String> randomIn(String text) {
    return RANDOM.matcher(text).results().map(MatchResult::group);
  }
}
