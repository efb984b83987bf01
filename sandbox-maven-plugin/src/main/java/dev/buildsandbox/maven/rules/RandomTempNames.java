package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.replay.WorkspaceRecorder;
import dev.buildsandbox.core.replay.WorkspaceRule;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Ignores that a random name was free, since no later run will ask for it. What tests create under
 * such a name in the build directory is restored, and in /tmp it is not. They have the machine's
 * own /tmp, because a JVM ignores TMPDIR, and a test may expect its fixtures there.
 */
public final class RandomTempNames implements WorkspaceRule {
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
    return "The name only looks random, and a later run would find the file. Or a test fails if the directory for such files is there already.";
  }

  @Override
  public Optional<FileTrace> filter(FileTrace trace) throws IOException {
    Set<Path> created = new HashSet<>();
    trace.forEach(
        access -> {
          if (access.triedToWrite()
              && access.kind() == PathAccess.Kind.MISSING
              && TEMP.equals(access.path().getParent())) {
            created.add(access.path());
          }
        });
    keepRandom(created, trace::forEach);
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

  @Override
  public boolean apply(WorkspaceRecorder run) throws IOException {
    Layout layout = run.accesses().workspaceFiles().layout();
    Set<Path> created = new HashSet<>();
    run.accesses()
        .all()
        .forEach(
            (name, access) -> {
              if (access.kind() == PathAccess.Kind.MISSING
                  && run.changes().outputs.containsKey(name)
                  && layout.isInBuildDirectory(name)) {
                created.add(access.path());
              }
            });
    keepRandom(
        created,
        visitor -> {
          for (PathAccess access : run.accesses().all().values()) {
            visitor.visit(access);
          }
        });
    return run.leftovers().addReplaced(created.stream().map(layout::nameOf).toList());
  }

  /** A number is no random one if the JVM was given it, or read it in a file of the workspace. */
  private void keepRandom(Set<Path> created, FileTrace.Source accesses) throws IOException {
    Set<String> random = new HashSet<>();
    created.forEach(path -> randomIn(Directories.nameOf(path)).forEach(random::add));
    if (!random.isEmpty()) {
      Consumer<String> reader = text -> randomIn(text).forEach(random::remove);
      arguments.forEach(reader);
      environment
          .variables()
          .forEach((name, variable) -> reader.accept(name + "=" + variable.value().octets()));
      accesses.forEach(
          access -> {
            if (!random.isEmpty() && isSource(access)) {
              new FileText(OVERLAP, reader).read(access.path());
            }
          });
    }
    created.removeIf(path -> randomIn(Directories.nameOf(path)).noneMatch(random::contains));
  }

  private boolean isSource(PathAccess access) {
    Path path = access.path();
    return access.wasRead()
        && !access.wasChanged()
        && path.startsWith(workspace)
        && Files.isRegularFile(path)
        && Files.isReadable(path)
        && RawPaths.isText(path);
  }

  private static Stream<String> randomIn(String text) {
    return RANDOM.matcher(text).results().map(MatchResult::group);
  }
}
