package dev.buildsandbox.core.run;

import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.recording.Findings;
import dev.buildsandbox.core.step.Command;
import dev.buildsandbox.core.trace.Exit;
import java.util.SortedSet;

/** What one run came to, wherever it took place. Nothing of it is published yet. */
public sealed interface RunResult {
  Exit exit();

  Findings findings();

  /** The names that it wrote or deleted outside its outputs. */
  SortedSet<String> discarded();

  /**
   * Whether it failed or ran out of time. A run that somebody stopped says nothing about the step.
   */
  default boolean hasFailedByItself(Command command) {
    return this instanceof Failure
        && (exit().exitCode() != null
            || (command.timeoutMillis() > 0 && exit().durationMillis() >= command.timeoutMillis()));
  }

  /**
   * A result that may be published.
   *
   * @param log its output for replay; a file entry without a path
   * @param contents gives the log and the outputs, until the runner is closed
   * @param wasReused whether a server had the result already
   */
  record Success(
      Exit exit,
      Findings findings,
      Site.Harvest harvest,
      Entry log,
      OutputTree.Contents contents,
      boolean wasReused)
      implements RunResult {
    public FileEffects produced() {
      return harvest.produced();
    }

    @Override
    public SortedSet<String> discarded() {
      return produced().discarded();
    }
  }

  /** The error names the cause and the fix. */
  record Failure(Exit exit, Findings findings, SortedSet<String> discarded, String error)
      implements RunResult {}
}
