package dev.buildsandbox.maven.adapter;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.fork.Team;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;

/** Says how a plugin's processes are run and keyed. */
public interface Adapter {
  /**
   * An execution that is about to run, with its configured Mojo and the artifact id of that Mojo's
   * plugin.
   *
   * @param advised takes the advice that the log gives after a miss, for the end of the build
   */
  record Starter(
      Object mojo, String plugin, String version, Layout layout, Consumer<String> advised) {}

  /** The part tells a process from the execution's others, if their order does not. */
  record Adapted(Fork fork, Optional<String> part) {}

  /** Whether the execution is known to start no process. */
  default boolean isSkipped(Starter starter) {
    return false;
  }

  /** Why none of the execution's processes can be cached. */
  default Optional<String> obstacleIn(Starter starter) {
    return Optional.empty();
  }

  /** False for a process that is too slight to be a step, and simply runs. */
  default boolean isWorthAStep(StartedProcess process) {
    return true;
  }

  /** Throws a {@link SandboxException} with the reason if the process cannot be cached. */
  Adapted adapt(StartedProcess process, Starter starter) throws IOException;

  /** Present if this is the first of several processes that are one step. */
  default Optional<Team.Plan> planTeam(StartedProcess first, Starter starter) throws IOException {
    return Optional.empty();
  }

  /** Reads the rows that its kind of work has added to the record of a last start. */
  default ForkedWork.Factory parseWork(RowReader rows) throws IOException {
    return ForkedWork::new;
  }
}
