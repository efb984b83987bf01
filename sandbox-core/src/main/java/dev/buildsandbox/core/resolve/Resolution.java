package dev.buildsandbox.core.resolve;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.ownership.OwnershipStore;
import dev.buildsandbox.core.step.Declarations;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
import java.nio.file.Files;
import java.util.Optional;

/** A step made definite: this program, in this place, on these files, with these variables. */
public record Resolution(
    Step step,
    Placement placement,
    RunSetup setup,
    LogicalEnvironment environment,
    Program program,
    Tools tools,
    Inputs inputs,
    OwnershipStore records,
    Disk disk,
    Optional<String> whyFilesUnobserved,
    boolean isCacheable) {
  public boolean watchesFiles() {
    return whyFilesUnobserved.isEmpty();
  }

  public Secrets secrets() {
    return environment.secrets();
  }

  public Layout layout() {
    return step.layout();
  }

  public Declarations declarations() {
    return step.declarations();
  }

  public Invocation invocation() {
    return step.invocation();
  }

  /** An input that was left out as an output of the step's, and has turned out to be none. */
  public Optional<String> releasedInput() {
    for (String name : inputs.leftOut()) {
      if (!records.current().makes(name)
          && Files.exists(layout().workspace().resolve(name), NOFOLLOW_LINKS)) {
        return Optional.of(name);
      }
    }
    return Optional.empty();
  }
}
