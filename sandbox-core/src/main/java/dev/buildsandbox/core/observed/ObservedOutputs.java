package dev.buildsandbox.core.observed;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.cache.FinalState;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.Restoration;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.IndexedStatuses;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.key.FileDependency;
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
import dev.buildsandbox.core.rules.BashStartupFile;
import dev.buildsandbox.core.rules.ToolCaches;
import dev.buildsandbox.core.rules.UsualRules;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.LocalRun;
import dev.buildsandbox.core.run.OutputPolicy;
import dev.buildsandbox.core.run.RunComparison;
import dev.buildsandbox.core.run.Work;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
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
  public Step admit(Step step, Work work, Settings settings) {
    step.confinement().requireNoSandbox();
    work.requireCaptured("<cache>true</cache>");
    return step.withNetworkIfListed(settings);
  }

  @Override
  public Optional<NotCached> whyNotCached(Optional<String> blindSpot) {
    return blindSpot.map(NotCached.NothingObserved::new);
  }

  @Override
  public void createStartingDirectories(Step step) throws IOException {
    if (origin == Origin.OTHER_PLUGIN) {
      return;
    }
    Directories.create(step.invocation().workingDirectory());
    Path file = step.invocation().outputFile();
    if (file != null) {
      Directories.create(Directories.parentOf(file));
    }
    if (origin == Origin.THIS_PLUGIN) {
      Directories.create(step.layout().buildDirectory());
    }
  }

  @Override
  public RunSetup setup(Step step, Settings settings) {
    return new RunSetup(
        Base.INHERIT,
        PerRunVariables.of(settings),
        RunSetup.Temp.OWN_DIRECTORY,
        /* hasTerminal= */ false,
        /* leavesRunning= */ true,
        RunSetup.usualProgramBases(step));
  }

  @Override
  public void addTo(Fingerprint.Builder key, Step step, Preparation prepared) {
    List<String> caches = new ArrayList<>();
    for (String cache : toolCaches) {
      caches.add(
          cache.startsWith(ToolCaches.ANYWHERE)
              ? cache
              : step.layout().portableName(Path.of(cache)));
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
  public List<KeyRule> rules(Step step, Preparation prepared, Settings settings) {
    return UsualRules.withoutDeclarations(
        new ToolCaches(
            step.layout(), toolCaches, prepared.environment(), Resolver.realHome(settings)),
        new BashStartupFile(prepared.environment(), step.layout()),
        requireNonNull(prepared.setup().perRun()),
        prepared.program());
  }

  @Override
  public ObservedFiles files(Resolution resolved, HostFiles host, KeyRules rules) {
    return new ObservedFiles(resolved, host, rules);
  }

  @Override
  public Freshness check(KeyedStep keyed) throws IOException {
    try (IndexedStatuses taken = filesOf(keyed).index().takeStatuses(keyed.layout().workspace())) {
      return new ObservedCheck(keyed, filesOf(keyed)).check();
    }
  }

  @Override
  public Optional<Restoration> planRestoration(
      KeyedStep keyed, Freshness freshness, StoredResult result) throws IOException {
    return new ObservedRestoration(keyed, filesOf(keyed))
        .plan(result, freshness instanceof Freshness.Stale stale && stale.hasLosses());
  }

  /**
   * Gives the state in which the last run began, and the one that a clean would leave, which is how
   * the next CI job starts.
   */
  @Override
  public List<ObservedState> equivalentStarts(KeyedStep keyed, Freshness freshness) {
    ObservedState cleaned = ObservedState.empty();
    for (String product : keyed.memory().products()) {
      cleaned.states().put(FileDependency.PathState.inWorkspace(product), FileState.ABSENT);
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
  public RunComparison filesComparedWith(KeyedStep keyed, StoredResult hit) throws IOException {
    return new InPlaceComparison(filesOf(keyed), hit, keyed.memory().products());
  }

  @Override
  public RunRecord.Builder record(KeyedStep keyed, LocalRun run) throws IOException {
    // A plain run would find no manifest.
    Files.deleteIfExists(keyed.step().manifest());
    if (origin != Origin.OTHER_PLUGIN) {
      StateDirectory.removeIfUnused(keyed.layout());
    }
    return keyed.resolved().watchesFiles()
        ? run.performInPlace(
            Set.of(Launch.Watch.WORKSPACE), new ObservedRecording(keyed, filesOf(keyed), run))
        : run.performUncollected();
  }

  @Override
  public void deliver(KeyedStep keyed, RunRecord run) throws IOException {
    keyed.claims().takeOver(keyed.step(), run.produced().outputs());
    // From when it was declared, or when such a step's outputs were taken away before it ran.
    keyed.resolved().records().forgetAll();
  }

  @Override
  public FinalState finalStateOf(KeyedStep keyed, ObservedState found, StoredResult result)
      throws IOException {
    return FinalStates.of(found, result, filesOf(keyed), keyed.world(), keyed.memory().products());
  }

  @Override
  public void adviseAfterRun(KeyedStep keyed, List<Reason> reasons, Manifest.Effects effects) {
    new ObservedAdvice(keyed).afterRun(reasons, effects);
  }

  private static ObservedFiles filesOf(KeyedStep keyed) {
    return (ObservedFiles) keyed.world().files();
  }
}
