package dev.buildsandbox.core.observed;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.cache.FinalState;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.Restoration;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.MachineFact;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.OwnSetting;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.ownership.StateDirectory;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.resolve.Preparation;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.resolve.Resolver;
import dev.buildsandbox.core.rules.ToolCaches;
import dev.buildsandbox.core.rules.UsualRules;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.LocalRun;
import dev.buildsandbox.core.run.OutputPolicy;
import dev.buildsandbox.core.run.RunComparison;
import dev.buildsandbox.core.run.Work;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.step.RunSetup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * The policy for a step without declarations. It runs in place, and a hit does what a plain run
 * would have done, and no more.
 */
public final class ObservedOutputs implements OutputPolicy {
  /** Whose execution the step is, which decides what a plain run of it finds. */
  public enum Origin {
    THIS_PLUGIN,
    /** It was written for exec-maven-plugin, which creates no build directory. */
    EXEC_PLUGIN,
    /**
     * Another plugin starts it, which makes its directories and may have other processes at work
     * meanwhile.
     */
    OTHER_PLUGIN
  }

  private final Origin origin;
  private final List<String> toolCaches;

  /** The tool caches are those that the user adds, as {@link ToolCaches#parse} gives them. */
  public ObservedOutputs(Origin origin, List<String> toolCaches) {
    this.origin = origin;
    this.toolCaches = toolCaches;
  }

  @Override
  public Action admit(Action action, Work work, Settings settings) {
    action.confinement().requireNoSandbox();
    work.requireCaptured("<cache>true</cache>");
    return action.withNetworkIfListed(settings);
  }

  @Override
  public Optional<NotCached> whyNotCached(Optional<String> blindSpot) {
    return blindSpot.map(NotCached.NothingObserved::new);
  }

  @Override
  public void createStartingDirectories(Action action) throws IOException {
    if (origin == Origin.OTHER_PLUGIN) {
      return;
    }
    Directories.create(action.invocation().workingDirectory());
    Path file = action.invocation().outputFile();
    if (file != null) {
      Directories.create(Directories.parentOf(file));
    }
    if (origin == Origin.THIS_PLUGIN) {
      Directories.create(action.layout().buildDirectory());
    }
  }

  @Override
  public RunSetup setup(Action action, Settings settings) {
    return new RunSetup(
        Base.INHERIT,
        PerRunVariables.of(settings),
        RunSetup.Temp.OWN_DIRECTORY,
        /* hasTerminal= */ false,
        /* leavesRunning= */ true,
        RunSetup.usualProgramBases(action));
  }

  @Override
  public void addTo(Fingerprint.Builder key, Action action, Preparation prepared) {
    List<String> caches = new ArrayList<>();
    for (String cache : toolCaches) {
      caches.add(
          cache.startsWith(ToolCaches.ANYWHERE)
              ? cache
              : action.layout().portableName(Path.of(cache)));
    }
    key.list("toolCaches", caches)
        .setting(OwnSetting.PER_RUN.key, requireNonNull(prepared.setup().perRun()).digest());
    // Keeps these keys apart from those of runs that began without their earlier outputs.
    key.setting("outputs", "observed");
    // Root may do what others may not, and no call shows that. Its presence also keeps these keys
    // apart from those of results that lack the machine's facts.
    key.setting(OwnSetting.USER.key, MachineFact.isRoot() ? "root" : "ordinary");
  }

  @Override
  public List<KeyRule> rules(Action action, Preparation prepared, Settings settings) {
    return UsualRules.withoutDeclarations(
        new ToolCaches(
            action.layout(), toolCaches, prepared.environment(), Resolver.realHome(settings)),
        requireNonNull(prepared.setup().perRun()));
  }

  @Override
  public ObservedFiles files(Resolution resolved, HostFiles host, KeyRules rules) {
    return new ObservedFiles(resolved, host, rules);
  }

  @Override
  public Freshness check(KeyedStep step) throws IOException {
    return new ObservedCheck(step, filesOf(step)).check();
  }

  @Override
  public Optional<Restoration> planRestoration(
      KeyedStep step, Freshness freshness, StoredResult result) throws IOException {
    return new ObservedRestoration(step, filesOf(step))
        .plan(result, freshness instanceof Freshness.Stale stale && stale.hasLosses());
  }

  /**
   * Gives the state in which the last run began, and the one that a clean would leave, which is how
   * the next CI job starts.
   */
  @Override
  public List<ObservedState> equivalentStarts(KeyedStep step, Freshness freshness) {
    ObservedState cleaned = ObservedState.empty();
    for (String product : step.memory().products()) {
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
  public RunComparison filesComparedWith(KeyedStep step, StoredResult hit) throws IOException {
    return new InPlaceComparison(filesOf(step), hit, step.memory().products());
  }

  @Override
  public RunRecord.Builder record(KeyedStep step, LocalRun run) throws IOException {
    // A plain run would find no manifest.
    Files.deleteIfExists(step.action().manifest());
    if (origin != Origin.OTHER_PLUGIN) {
      StateDirectory.removeIfUnused(step.layout());
    }
    return step.resolved().watchesFiles()
        ? run.performInPlace(
            Set.of(Launch.Watch.WORKSPACE),
            new ObservedRecording(step, filesOf(step), run.sandbox().directory().log()))
        : run.performUncollected();
  }

  @Override
  public void deliver(KeyedStep step, RunRecord run) throws IOException {
    step.claims().takeOver(step.action(), run.produced().outputs());
    // From when it was declared, or when such a step's outputs were taken away before it ran.
    step.resolved().records().forgetAll();
  }

  @Override
  public FinalState finalStateOf(KeyedStep step, KeyedResult result) throws IOException {
    return FinalStates.of(result, filesOf(step), step.world(), step.memory().products());
  }

  @Override
  public void adviseAfterRun(KeyedStep step, List<Reason> reasons, Manifest.Effects effects) {
    new ObservedAdvice(step).afterRun(reasons, effects);
  }

  private static ObservedFiles filesOf(KeyedStep step) {
    return (ObservedFiles) step.world().files();
  }
}
