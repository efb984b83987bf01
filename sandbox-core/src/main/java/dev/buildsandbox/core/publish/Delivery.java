package dev.buildsandbox.core.publish;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.cache.Ending;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.ResultFilter;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.declared.DeclaredFiles;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.observed.ObservedCheck;
import dev.buildsandbox.core.ownership.OutputClaims;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.FileComparison;
import dev.buildsandbox.core.run.Site;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.step.Mode;
import dev.buildsandbox.core.step.Undeclared;
import java.io.IOException;
import java.util.List;

/**
 * What a {@link Mode} means for the workspace: where a command runs, how its result gets there, and
 * how it is known that it is still there.
 */
public sealed interface Delivery extends ResultFilter, Site.Opener
    permits PlainDelivery, DeclaredDelivery, ObservedDelivery {
  /** Makes the keys, given what counts of the files around the command. */
  interface KeyMaker {
    Keys seeing(FileStates files) throws IOException;
  }

  /** The one place at which the modes part. */
  static Delivery of(
      Resolution resolved,
      KeyMaker keys,
      RunMemory memory,
      OutputClaims claims,
      Settings settings,
      HostFiles host,
      KeyRules rules,
      Reporter reporter)
      throws IOException {
    Action action = resolved.action();
    if (action.mode() instanceof Undeclared) {
      ObservedFiles view = new ObservedFiles(resolved, host, rules);
      Keys own = keys.seeing(view);
      ObservedCheck check = new ObservedCheck(memory, own, view);
      return new ObservedDelivery(resolved, own, view, memory, check, claims, settings, reporter);
    }
    Keys own = keys.seeing(new DeclaredFiles(resolved, host, rules));
    return action.mode().hasDeclarations()
        ? new DeclaredDelivery(
            resolved,
            own,
            new OutputTree(
                action,
                resolved.inputs().staged(),
                resolved.records(),
                resolved.disk(),
                resolved.inputs().mirrored().index(),
                claims),
            memory,
            reporter)
        : new PlainDelivery(own);
  }

  Keys keys();

  default Freshness check() throws IOException {
    return new Freshness.MustRun(List.of());
  }

  @Override
  default boolean accepts(StoredResult result) throws IOException {
    return true;
  }

  /**
   * The other states from which a run is taken to end as one from the present state does. Each has
   * only what differs.
   */
  default List<ObservedState> equivalentStarts(Freshness freshness) {
    return List.of();
  }

  /** For a run that is about to take the place of this hit. */
  default FileComparison comparisonWith(StoredResult hit) throws IOException {
    return FileComparison.ofWholeRuns(hit.produced());
  }

  /** For a result whose outputs are in place already. */
  default void confirm(Freshness.Fresh fresh) throws IOException {}

  /** False, with nothing changed, if the result no longer fits. */
  default boolean restore(StoredResult result, OutputTree.Contents contents) throws IOException {
    return false;
  }

  default void deliver(RunRecord run) throws IOException {}

  /** What the next build needs to know of a result that has just been delivered or restored. */
  default Ending endingOf(KeyedResult fit) throws IOException {
    return Ending.NONE;
  }
}
