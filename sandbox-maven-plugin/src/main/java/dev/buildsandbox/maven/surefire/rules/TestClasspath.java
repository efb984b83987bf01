package dev.buildsandbox.maven.surefire.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.step.Layout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The class path of a JVM that runs tests. Its entries are free of links. */
final class TestClasspath {
  private final Set<Path> entries;
  private final Layout layout;

  TestClasspath(List<Path> entries, Layout layout) {
    this.entries = new LinkedHashSet<>(entries);
    this.layout = layout;
  }

  boolean hasEntry(Path path) {
    return entries.contains(path);
  }

  /** Whether the path is an entry, or lies in one. */
  boolean holds(Path path) {
    for (Path ancestor = path; ancestor != null; ancestor = ancestor.getParent()) {
      if (entries.contains(ancestor)) {
        return true;
      }
    }
    return false;
  }

  List<Path> directories() {
    return entries.stream().filter(Files::isDirectory).toList();
  }

  /** Whether it is a jar on the class path that was downloaded. */
  boolean isLibrary(Path path) {
    return path.toString().endsWith(".jar") && entries.contains(path) && !mayBeRebuilt(path);
  }

  private boolean mayBeRebuilt(Path jar) {
    Path version = Directories.parentOf(jar);
    return layout.isMirrored(jar)
        || version.toString().endsWith("-SNAPSHOT")
        || Files.exists(version.resolveSibling("maven-metadata-local.xml"));
  }

  /**
   * Whether the file, which has this name in a key, is a jar on the class path that this build or
   * an earlier one has made.
   */
  boolean hasRebuiltJar(String name, Path path) {
    return name.endsWith(".jar") && mayBeRebuilt(path) && hasEntry(Directories.real(path));
  }
}
