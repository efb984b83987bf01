package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Level;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * One {@link Level} on this machine. It probes itself, starts a command, and says what that command
 * sees.
 */
public interface Isolation {
  Level level();

  /** Why it cannot be used here. */
  default Optional<String> problem() throws IOException {
    return Optional.empty();
  }

  /** What a user can do about that. */
  default String fix() throws IOException {
    return "";
  }

  /** Where an old kernel or tool gives less than the manual says of a level that works. */
  default List<String> shortcomings() throws IOException {
    return List.of();
  }

  /** The shortcoming that the output of a failed command points to. */
  default Optional<String> shortcomingBehind(String output) throws IOException {
    return Optional.empty();
  }

  Launch launch(
      Sandbox sandbox, ProcessSpec command, Set<Launch.Watch> watched, Launch.Attachment attachment)
      throws IOException;

  /** Where the command sees the workspace's files. */
  default Path seenRoot(SandboxDirectory directory, Path workspace, Confinement confinement) {
    return directory.work();
  }

  default Path seenTemp(SandboxDirectory directory) {
    return directory.shortestTemp();
  }

  /** Where the command sees {@link SandboxDirectory#run}. */
  default Path seenRun(SandboxDirectory directory) {
    return directory.run();
  }

  default Path seenHelpers(NativeHelpers helpers) {
    return helpers.directory();
  }

  /** Whether the command finds something else at this path than the host has there. */
  default boolean replaces(Sandbox sandbox, Path path) {
    return false;
  }
}
