package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.step.Declarations;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What a step's declarations say about a path in the workspace. */
public final class OutputScope {
  /** How pointedly the inputs ask for a path, weakest first. */
  public enum Interest {
    NONE,
    /** A wide input takes in the whole output, as {@code src} does {@code src/out/}. */
    INCIDENTAL,
    /** The output that holds it is an input too, as with a formatter. */
    WHOLE_OUTPUT,
    /** A glob or a directory picks it from within the output. */
    SELECTED,
    NAMED
  }

  private final Step step;
  private final RealPaths places;
  private final List<PathPattern> inputs;

  public OutputScope(Step step) {
    this.step = step;
    this.places = new RealPaths(step.layout());
    this.inputs = new ArrayList<>(step.declarations().inputs());
    for (Path entry : step.invocation().classpath()) {
      inputs.add(PathPattern.literal(entry));
    }
  }

  public Declarations declarations() {
    return step.declarations();
  }

  boolean isInBuildDirectory(String name) {
    return places.isInBuildDirectory(name);
  }

  public Path realPathOf(String name) {
    return places.of(name);
  }

  boolean isBuildDirectory(String name) {
    return step.layout().workspace().resolve(name).equals(step.layout().buildDirectory());
  }

  boolean isExclusive(String name) {
    return step.declarations().exclusiveHolding(name) != null;
  }

  public boolean isOutputItself(String name) {
    return step.declarations().outputPaths().contains(name);
  }

  /** Whether a walk of the inputs can meet outputs that outlive the build directory. */
  boolean inputsReachLastingOutputs() {
    for (Output output : declarations().outputs()) {
      Path path = step.layout().workspace().resolve(output.path());
      for (PathPattern input : inputs) {
        if (!step.layout().isInBuildDirectory(output.path())
            && (path.startsWith(input.base()) || input.base().startsWith(path))) {
          return true;
        }
      }
    }
    return false;
  }

  /**
   * Whether a file that the step made is kept out of its inputs. It is, unless they name it, or
   * point into an output that the step has given up.
   */
  public boolean leavesOut(String name, Ownership own) {
    if (!own.makes(name)) {
      return false;
    }
    if (declarations().isOutput(name)) {
      return interestIn(name) != Interest.NAMED;
    }
    for (Output earlier : own.outputs()) {
      if (earlier.contains(name)) {
        return interestIn(name, earlier).compareTo(Interest.INCIDENTAL) <= 0;
      }
    }
    return false;
  }

  /** Whether the inputs name a file of a former execution's, which tells that it is wanted. */
  boolean names(String name) {
    return interestIn(name, new Output(name, false)) == Interest.NAMED;
  }

  public Interest interestIn(String name) {
    Output holder = step.declarations().outputHolding(name);
    return holder == null ? Interest.NONE : interestIn(name, holder);
  }

  private Interest interestIn(String name, Output holder) {
    Path path = step.layout().workspace().resolve(name);
    Path output = step.layout().workspace().resolve(holder.path());
    Interest strongest = Interest.NONE;
    for (PathPattern input : inputs) {
      Interest interest = input.matches(path) ? interestOf(input, path, output) : Interest.NONE;
      strongest = interest.compareTo(strongest) > 0 ? interest : strongest;
    }
    return step.declarations().excludes(path) ? Interest.NONE : strongest;
  }

  private static Interest interestOf(PathPattern input, Path path, Path output) {
    if (input.base().equals(path)) {
      return Interest.NAMED;
    }
    if (!input.base().startsWith(output)) {
      return Interest.INCIDENTAL;
    }
    return input.takesAll() && input.base().equals(output)
        ? Interest.WHOLE_OUTPUT
        : Interest.SELECTED;
  }
}
