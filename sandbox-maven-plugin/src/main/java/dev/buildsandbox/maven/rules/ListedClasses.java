package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;

/**
 * Counts a class or a resource only by its name if javac did not open it. javac asks for the status
 * of every file in each package that it lists.
 */
public final class ListedClasses implements KeyRule {
  private final TestClasspath classpath;
  private final Path workingDirectory;

  /** The compiler's plugin puts Maven's working directory on the class path too. */
  ListedClasses(TestClasspath classpath, Path workingDirectory) {
    this.classpath = classpath;
    this.workingDirectory = workingDirectory;
  }

  @Override
  public String name() {
    return "listed-classes";
  }

  @Override
  public String unsoundIf() {
    return "An annotation processor uses the size or the time of such a file, and does not open it.";
  }

  @Override
  public Optional<FileTrace> filter(FileTrace trace) throws IOException {
    Set<Path> listed = new HashSet<>();
    trace.forEach(
        access -> {
          if (access.wasListed()
              && (classpath.holds(access.path()) || access.path().equals(workingDirectory))) {
            listed.add(access.path());
          }
        });
    return listed.isEmpty()
        ? Optional.empty()
        : Optional.of(
            trace.filtered(
                access ->
                    listed.contains(access.path().getParent()) && isOnlyNamed(access)
                        ? null
                        : access));
  }

  /** The time of a source decides whether it is compiled, and a jar may be open already. */
  private static boolean isOnlyNamed(PathAccess access) {
    String name = Directories.nameOf(access.path());
    return access.kind() == PathAccess.Kind.FILE
        && !access.triedToRead()
        && !access.wasReadOrRun()
        && !access.mayHaveChanged()
        && !name.endsWith(".java")
        && !name.endsWith(".jar");
  }
}
