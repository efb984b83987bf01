package dev.buildsandbox.core.recording;

import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * A rule that reads a whole run, and keys what it finds evidence of in place of everything that
 * might matter.
 */
public interface Inference extends KeyRule {
  Reader read(RuleContext context) throws IOException;

  /**
   * What its reader looks for in the files that the step has read. Without one, that may not be
   * shown those.
   */
  default Optional<Sieve> sieve(World world) {
    return Optional.empty();
  }

  /** Reads one run. Its methods are called in the order in which they stand here. */
  interface Reader extends FileTrace.Visitor {
    @Override
    default void visit(PathAccess access) throws IOException {}

    /** Whether this reader keys a path outside the workspace in a way of its own. */
    default boolean takesOver(PathAccess access) {
      return false;
    }

    /** Called before anything changes the workspace. */
    default void afterRun(RunRecord.Builder record) throws IOException {}

    /**
     * Whether no reader is to be given this file, which the step has read. Called on several
     * threads.
     */
    default boolean skips(RunText text) throws IOException {
      return false;
    }

    /**
     * Returns what takes the text, in pieces that overlap. Of a file that the step has only read,
     * that may be just what the sieves have picked. Called on several threads.
     */
    default Consumer<String> open(RunText text) throws IOException {
      return piece -> {};
    }

    /** A file that the step has read could not be read again. */
    default void missText() {}

    /**
     * Called once the outputs are known, and only for a result that may be used again. Texts may
     * still follow.
     */
    default void afterOutputs(RunRecord.Builder record) throws IOException {}

    /**
     * Called once all texts were shown. The build may have gone on by then, so this must look at no
     * file.
     */
    default void afterTexts(RunRecord.Builder record) throws IOException {}
  }
}
