package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.step.Layout;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** The class path of a JVM that runs tests. Its entries are free of links. */
public final class TestClasspath {
  private final List<Path> inOrder;
  private final Set<Path> entries;
  private final Layout layout;

  TestClasspath(List<Path> entries, Layout layout) {
    this.inOrder = entries;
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
    return path.toString().endsWith(".jar")
        && entries.contains(path)
        && !mayBeRebuilt(path, layout);
  }

  private static boolean mayBeRebuilt(Path jar, Layout layout) {
    Path version = Directories.parentOf(jar);
    return layout.isMirrored(jar)
        || version.toString().endsWith("-SNAPSHOT")
        || Files.exists(version.resolveSibling("maven-metadata-local.xml"));
  }

  /**
   * Whether an entry of a class path is a jar that this build or an earlier one has made. It is
   * free of links.
   */
  public static boolean isRebuiltJar(Path entry, Layout layout) {
    return entry.toString().endsWith(".jar") && mayBeRebuilt(entry, layout);
  }

  /** The jars that this build or an earlier one has made, each by its position from 1. */
  SortedMap<Integer, Path> rebuiltJars() {
    SortedMap<Integer, Path> jars = new TreeMap<>();
    for (int i = 0; i < inOrder.size(); i++) {
      if (isRebuiltJar(inOrder.get(i), layout)) {
        jars.put(i + 1, inOrder.get(i));
      }
    }
    return jars;
  }

  Optional<Path> at(int position) {
    return position >= 1 && position <= inOrder.size()
        ? Optional.of(inOrder.get(position - 1))
        : Optional.empty();
  }

  Layout layout() {
    return layout;
  }

  /**
   * Whether the file, which has this name in a key, is a jar on the class path that this build or
   * an earlier one has made.
   */
  boolean hasRebuiltJar(String name, Path path) {
    return name.endsWith(".jar") && mayBeRebuilt(path, layout) && hasEntry(Directories.real(path));
  }
}
