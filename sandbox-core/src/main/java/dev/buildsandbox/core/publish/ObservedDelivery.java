package dev.buildsandbox.core.publish;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.cache.Ending;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.observed.InPlaceComparison;
import dev.buildsandbox.core.observed.ObservedCheck;
import dev.buildsandbox.core.ownership.OutputClaims;
import dev.buildsandbox.core.ownership.StateDirectory;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.replay.Replay;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.FileComparison;
import dev.buildsandbox.core.run.ObservedSite;
import dev.buildsandbox.core.run.SandboxLifecycle;
import dev.buildsandbox.core.run.Site;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Does for a step without declarations what a plain run would have done, and no more. */
public record ObservedDelivery(
    Resolution resolved,
    Keys keys,
    ObservedFiles view,
    RunMemory memory,
    ObservedCheck checker,
    OutputClaims claims,
    Settings settings,
    Reporter reporter)
    implements Delivery {

  @Override
  public Site open(SandboxLifecycle lifecycle, Sandbox sandbox) throws IOException {
    StateDirectory.removeManifest(resolved.action());
    return resolved.watchesFiles()
        ? new ObservedSite(
            resolved,
            keys,
            view,
            view.rules().trustOwnResults() ? memory.products() : Set.of(),
            settings,
            sandbox.directory().log(),
            reporter)
        : Site.BARE;
  }

  @Override
  public Freshness check() throws IOException {
    return checker.check();
  }

  @Override
  public boolean accepts(StoredResult result) throws IOException {
    return checker.accepts(result);
  }

  /** As the last run began, and as a clean would leave it, which is how the next CI job starts. */
  @Override
  public List<ObservedState> equivalentStarts(Freshness freshness) {
    ObservedState cleaned = ObservedState.empty();
    for (String product : memory.products()) {
      cleaned.states().put(Dependency.PathState.inWorkspace(product), FileState.ABSENT);
    }
    List<ObservedState> starts = new ArrayList<>();
    if (!cleaned.states().isEmpty()) {
      starts.add(cleaned);
    }
    if (freshness instanceof Freshness.Fresh fresh) {
      starts.add(fresh.result().state());
    }
    return starts;
  }

  @Override
  public FileComparison comparisonWith(StoredResult hit) throws IOException {
    return new InPlaceComparison(view, hit, memory.products());
  }

  @Override
  public void confirm(Freshness.Fresh fresh) {
    claims.takeOver(resolved.action(), fresh.result().result().outputs());
  }

  @Override
  public boolean restore(StoredResult result, OutputTree.Contents contents) throws IOException {
    claims.takeOver(resolved.action(), result.outputs());
    return new Replay(resolved.action(), checker.acceptedPlan()).apply(contents, reporter);
  }

  @Override
  public void deliver(RunRecord run) throws IOException {
    claims.takeOver(resolved.action(), run.produced().outputs());
    // From when it was declared, or when such a step's outputs were taken away before it ran.
    resolved.records().forgetAll();
  }

  @Override
  public Ending endingOf(KeyedResult fit) throws IOException {
    return Ending.of(fit, view, keys.world(), memory.products());
  }
}
