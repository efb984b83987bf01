package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.ownership.OutputClaims;
import dev.buildsandbox.core.ownership.OutputScope;
import dev.buildsandbox.core.ownership.Ownership;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** Keeps state, build directories and a step's own outputs out of its inputs. */
final class InputFilter {
  private final Step step;
  private final Layout layout;
  private final SandboxHome home;
  private final Disk disk;
  private final Ownership ownership;
  private final OutputClaims claims;
  private final OutputScope scope;
  private final Set<String> leftOut = new HashSet<>();
  private final Set<String> outputDirectories = new HashSet<>();

  /** Outputs that were exclusive before. All in them is the step's to clear. */
  private final Set<Path> settledExclusives = new HashSet<>();

  InputFilter(Step step, Ownership ownership, OutputClaims claims, SandboxHome home, Disk disk) {
    this.disk = disk;
    this.step = step;
    this.layout = step.layout();
    this.home = home;
    this.ownership = ownership;
    this.claims = claims;
    this.scope = new OutputScope(step);
    for (Output output : step.declarations().outputs()) {
      RelativePaths.addWithAncestors(output.path(), outputDirectories);
    }
    for (Output earlier : ownership.outputs()) {
      if (earlier.exclusive() && step.declarations().exclusiveHolding(earlier.path()) != null) {
        settledExclusives.add(layout.workspace().resolve(earlier.path()));
      }
    }
  }

  Set<String> leftOut() {
    return Set.copyOf(leftOut);
  }

  /** Fails if an exclusive output holds what the step or the plugin needs. */
  void requireOutsideExclusiveOutputs(List<PathPattern> inputs) {
    for (Output output : step.declarations().outputs()) {
      Path path = layout.workspace().resolve(output.path());

      for (PathPattern input : inputs) {
        if (output.exclusive() && input.base().startsWith(path)) {
          throw output.cannotHold("the input " + input.text(), layout);
        }
      }
    }
  }

  /** Fails if a wide input finds somebody's files in a directory that is to become exclusive. */
  void requireOutsideExclusiveOutputs(Snapshot inputs) {
    for (Output output : step.declarations().outputs()) {
      List<Entry> held = output.exclusive() ? inputs.atOrBelow(output.path()) : List.of();
      if (!held.isEmpty()) {
        throw new SandboxException(
            "%s If it is no input, add %s to <excludes>."
                .formatted(
                    output.cannotHold("the input " + held.get(0).path(), layout).getMessage(),
                    Words.element("exclude", layout.typed(output.path()))));
      }
    }
  }

  boolean skipsDirectory(Path directory) {
    return directory.endsWith(Layout.STATE)
        || directory.equals(home.root())
        || directory.equals(home.scratch())
        || directory.equals(layout.localRepository())
        || settledExclusives.contains(directory)
        || disk.isBuildDirectory(layout.isBuildDirectory(), directory);
  }

  boolean omits(String name) {
    Output exclusive = step.declarations().exclusiveHolding(name);
    if (exclusive == null
        && !ownership.paths().contains(name)
        && !outputDirectories.contains(name)) {
      return layout.isState(name);
    }
    if (disk.isDirectory(layout.workspace().resolve(name))) {
      return true;
    }
    boolean own =
        exclusive != null
            ? ownership.makes(name)
                || settledExclusives.contains(layout.workspace().resolve(exclusive.path()))
            : scope.leavesOut(name, ownership)
                && !claims.isClaimedByAnother(step, scope.realPathOf(name));
    if (own) {
      leftOut.add(name);
    }
    return own;
  }
}
