package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.step.Layout;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Tells where names in the workspace really lead, through any links above them. */
public final class RealPaths {
  private final Layout layout;
  private final Map<String, Path> directories = new ConcurrentHashMap<>();

  public RealPaths(Layout layout) {
    this.layout = layout;
  }

  /**
   * {@link #of} as text, with forward slashes. It is asked for each output, and so builds no path.
   */
  String textOf(String name) {
    return RelativePaths.join(
        RelativePaths.withSlashes(directoryOf(name)), name.substring(name.lastIndexOf('/') + 1));
  }

  /** A link at the name itself is not followed, because that is what gets replaced. */
  Path of(String name) {
    return directoryOf(name).resolve(name.substring(name.lastIndexOf('/') + 1));
  }

  private Path directoryOf(String name) {
    return directories.computeIfAbsent(
        RelativePaths.parentOf(name),
        parent -> Directories.real(layout.workspace().resolve(parent)));
  }

  /**
   * A build directory may be a link to a disk elsewhere. One that leads among the sources is none.
   */
  public boolean isInBuildDirectory(String name) {
    Path real = of(name);
    return real.startsWith(layout.buildDirectory())
        || (layout.isInBuildDirectory(name) && !real.startsWith(layout.workspace()));
  }
}
