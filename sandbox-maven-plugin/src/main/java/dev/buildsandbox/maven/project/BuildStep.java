package dev.buildsandbox.maven.project;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Spelling;
import dev.buildsandbox.core.step.StepId;
import java.nio.file.Path;
import java.util.List;
import org.apache.maven.project.MavenProject;

/** A step of this build, from wherever it comes. */
public interface BuildStep {
  MavenProject project();

  StepId id();

  default Path manifest() {
    return id().manifestIn(BuildModule.buildDirectoryOf(project()));
  }

  /** Selects the steps that {@code sandbox.action} names, or all if it is empty. */
  static <T extends BuildStep> List<T> select(List<T> all, String wanted) {
    List<T> selected =
        all.stream().filter(step -> wanted.isEmpty() || step.id().isCalled(wanted)).toList();
    if (selected.isEmpty() && !wanted.isEmpty()) {
      if (all.isEmpty()) {
        throw new SandboxException(
            "there is no step '"
                + wanted
                + "', nor any other. Add an <execution> with the goal exec or java.");
      }
      throw Spelling.unknown(
          "step",
          wanted,
          all.stream()
              .map(step -> wanted.contains(":") ? step.id().shortName() : step.id().execution())
              .distinct()
              .toList());
    }
    return selected;
  }
}
