package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;

/** Checks the links at and above a step's outputs, before anything is written through one. */
public final class OutputLinks {

  private final Step step;
  private final Path home;

  public OutputLinks(Step step, Path home) {
    this.step = step;
    this.home = home;
  }

  /** Fails unless each output leads to a place at which it could have been declared. */
  public void requireHarmless() {
    Layout layout = step.layout();
    for (Output output : step.declarations().outputs()) {
      Path real = realPathOf(output, layout);
      if (output.exclusive()) {
        requireAlone(output, real);
      }
      if (real.equals(layout.workspace().resolve(output.path()))
          || !real.startsWith(layout.workspace())) {
        continue;
      }
      String name = layout.nameOf(real);
      if (layout.isReserved(name)) {
        throw new SandboxException(
            "the output %s leads through a link to %s, where git or this plugin keeps its own files. Choose another path."
                .formatted(layout.typed(output.path()), name));
      }
    }
  }

  static Path realPathOf(Output output, Layout layout) {
    return output.directory()
        ? Directories.real(layout.workspace().resolve(output.path()))
        : new RealPaths(layout).of(output.path());
  }

  /**
   * The error for a link at an output that is not declared as a directory, where the command may
   * want one.
   */
  public static SandboxException ambiguous(String name, Layout layout) {
    return new SandboxException(
        "the output %s is a link to a directory. To write through the link, end the output with a slash: %s. If the command is to replace the link, delete it first."
            .formatted(layout.typed(name), Words.element("output", layout.typed(name) + "/")));
  }

  /**
   * The workspace's paths that a command would reach through these files, and that are no outputs.
   */
  public static List<String> behind(Step step, Collection<Entry> files) {
    Layout layout = step.layout();
    List<String> names = new ArrayList<>();
    for (Entry file : files) {
      Path real =
          file.kind() == Entry.Kind.LINK
              ? Directories.real(layout.workspace().resolve(file.path()))
              : null;
      if (real != null
          && layout.isMirrored(real)
          && !real.startsWith(layout.buildDirectory())
          && !step.declarations().isOutput(layout.nameOf(real))) {
        names.add(layout.nameOf(real));
      }
    }
    return names;
  }

  private void requireAlone(Output output, Path real) {
    String held = home.startsWith(real) ? "sandbox.home" : Output.heldBy(real, step.layout());
    if (held != null) {
      throw output.cannotHold(held, step.layout());
    }
    for (PathPattern input : step.declarations().inputs()) {
      if (Directories.real(input.base()).startsWith(real)) {
        throw output.cannotHold("the input " + input.text(), step.layout());
      }
    }
  }
}
