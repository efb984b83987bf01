package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.files.RelativePaths;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The files that a step says it uses and makes.
 *
 * @param tools names on {@code PATH}, or absolute paths
 */
public record Declarations(
    List<PathPattern> inputs,
    List<PathPattern> excludes,
    List<Output> outputs,
    List<String> tools) {

  public static final Declarations NONE =
      new Declarations(List.of(), List.of(), List.of(), List.of());

  public static PathPattern parseInput(String typed, Layout layout) {
    PathPattern pattern = PathPattern.parse(typed, layout::resolve);
    if (!Entry.isAbsolute(pattern.text()) && !pattern.base().startsWith(layout.workspace())) {
      throw new SandboxException(
          "the input %s leaves the workspace %s. Set sandbox.workspace to a directory that holds it, or give an absolute path."
              .formatted(pattern.text(), layout.workspace()));
    }
    return pattern;
  }

  public Declarations withOutputs(List<String> paths) {
    return new Declarations(
        inputs,
        excludes,
        paths.stream().map(path -> new Output(path, outputDirectories().contains(path))).toList(),
        tools);
  }

  public List<String> outputPaths() {
    List<String> paths = new ArrayList<>();
    for (Output output : outputs) {
      paths.add(output.path());
    }
    return paths;
  }

  /** The outputs that are written with a trailing slash. */
  public Set<String> outputDirectories() {
    Set<String> paths = new HashSet<>();
    for (Output output : outputs) {
      if (output.directory()) {
        paths.add(output.path());
      }
    }
    return paths;
  }

  /** Whether the path is an output, or lies in or above one. */
  public boolean leadsToOutput(String path) {
    for (Output output : outputs) {
      if (output.contains(path) || RelativePaths.isAtOrBelow(output.path(), path)) {
        return true;
      }
    }
    return false;
  }

  public boolean excludes(Path path) {
    return PathPattern.anyMatches(excludes, path);
  }

  public @Nullable Output exclusiveHolding(String path) {
    for (Output output : outputs) {
      if (output.exclusive() && output.contains(path)) {
        return output;
      }
    }
    return null;
  }

  public boolean isOutput(String path) {
    return outputHolding(path) != null;
  }

  /** The outermost declared output that holds the path. */
  public @Nullable Output outputHolding(String path) {
    Output outermost = null;
    for (Output output : outputs) {
      if (output.contains(path)
          && (outermost == null || output.path().length() < outermost.path().length())) {
        outermost = output;
      }
    }
    return outermost;
  }
}
