package dev.buildsandbox.core.trace;

import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.KnownTool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a JVM with tests did in /tmp that does not count. It has the machine's own, because a JVM
 * ignores TMPDIR, and a test may expect its fixtures there.
 */
public final class TestScratch {

  private static final Path TEMP = Path.of("/tmp");

  /** As the JDK makes for a temporary file, or a UUID. */
  private static final Pattern RANDOM =
      Pattern.compile("\\d{10,}|\\p{XDigit}{8}(-\\p{XDigit}{4}){3}");

  private static final int OVERLAP = 64;

  /** No later run will ask for one of these names. */
  private final Set<Path> created = new HashSet<>();

  private boolean hasAttached;

  private TestScratch() {}

  /** A number is no random one if the JVM was given it, or read it in a file of the workspace. */
  static TestScratch in(FileTrace trace, Path workspace, String given) throws IOException {
    TestScratch scratch = new TestScratch();
    List<Path> sources = new ArrayList<>();
    trace.forEach(
        use -> {
          if (use.triedToWrite()) {
            scratch.noteWritten(use);
          }
          if (use.wasRead() && !use.wasChanged() && use.path().startsWith(workspace)) {
            sources.add(use.path());
          }
        });
    Set<String> random = new HashSet<>();
    scratch.created.forEach(path -> randomIn(path.toString()).forEach(random::add));
    Consumer<String> reader = text -> randomIn(text).forEach(random::remove);
    reader.accept(given);
    for (Path source : sources) {
      if (!random.isEmpty()
          && Files.isRegularFile(source)
          && Files.isReadable(source)
          && RawPaths.isText(source)) {
        new FileText(OVERLAP, reader).read(source);
      }
    }
    scratch.created.removeIf(path -> randomIn(path.toString()).noneMatch(random::contains));
    return scratch;
  }

  private void noteWritten(PathAccess use) {
    hasAttached |= KnownTool.Paths.ATTACHING.occurIn(use.path().toString());
    if (use.kind() == PathAccess.Kind.MISSING && TEMP.equals(use.path().getParent())) {
      created.add(use.path());
    }
  }

  private static Stream<String> randomIn(String text) {
    return RANDOM.matcher(text).results().map(MatchResult::group);
  }

  /** What counts of the use, or null. */
  @Nullable PathAccess filter(PathAccess use) {
    Path path = use.path();
    // Mockito starts a program that lists it only to find the JVM.
    if (hasAttached && path.equals(TEMP) && !use.wasUsedInFull()) {
      return use.unlisted();
    }
    return !created.isEmpty()
            && path.getNameCount() > 1
            && created.contains(TEMP.resolveSibling(path.subpath(0, 2)))
        ? null
        : use;
  }
}
