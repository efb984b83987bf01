package dev.buildsandbox.core.process;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a JVM with tests did in /tmp that does not count. It has the machine's own, because a JVM
 * ignores TMPDIR, and a test may expect its fixtures there.
 */
public final class TestScratch {
  static final TestScratch NONE = new TestScratch();
  private static final Path TEMP = Path.of("/tmp");

  /** As the JDK makes for a temporary file, or a UUID. No later run will ask for such a name. */
  private static final Pattern RANDOM =
      Pattern.compile("\\d{10}|\\p{XDigit}{8}(-\\p{XDigit}{4}){3}");

  private final Set<Path> created = new HashSet<>();

  private TestScratch() {}

  static TestScratch in(FileTrace trace) throws IOException {
    TestScratch scratch = new TestScratch();
    trace.forEach(scratch::note);
    return scratch;
  }

  private void note(PathUse use) {
    Path path = use.path();
    if (use.is(PathUse.Flag.WRITTEN)) {

      if (use.kind() == PathUse.Kind.MISSING
          && TEMP.equals(path.getParent())
          && RANDOM.matcher(path.toString()).find()) {
        created.add(path);
      }
    }
  }

  /** What counts of the use, or null. */
  @Nullable PathUse filter(PathUse use) {
    Path path = use.path();
    // Mockito starts a program that lists it only to find the JVM.
    if (!this.equals(NONE) && path.equals(TEMP) && !use.is(PathUse.Flag.TAKEN_WHOLE)) {
      return use.unlisted();
    }
    return !created.isEmpty()
            && path.getNameCount() > 1
            && created.contains(TEMP.resolveSibling(path.subpath(0, 2)))
        ? null
        : use;
  }
}
