package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.step.RunSetup;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * The part of a {@link Resolution} that takes no longer for many files.
 *
 * @param implied the paths that count as inputs without being listed
 * @param isCacheable whether results can be kept, given what can be observed here
 */
public record Preparation(
    Placement placement,
    RunSetup setup,
    LogicalEnvironment environment,
    Program program,
    Tools tools,
    List<Path> implied,
    Optional<String> whyFilesUnobserved,
    boolean isCacheable) {
  public Preparation with(Tools more, List<Path> inputs) {
    return new Preparation(
        placement, setup, environment, program, more, inputs, whyFilesUnobserved, isCacheable);
  }
}
