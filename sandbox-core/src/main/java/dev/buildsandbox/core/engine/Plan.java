package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.CachedResults;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.Lookup;
import dev.buildsandbox.core.cache.RecentResults;
import dev.buildsandbox.core.cache.Restoration;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.cache.SharedResults;
import dev.buildsandbox.core.cache.StandingResults;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.isolation.SandboxDirectory;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.LocalPorts;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.PathSearches;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.RelocatableRoots;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.manifest.ActionDescription;
import dev.buildsandbox.core.remote.RemoteSettings;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Preparation;
import dev.buildsandbox.core.resolve.RemoteEligibility;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.OutputPolicy;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.step.Invocation;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A step that is resolved and keyed. It says whether the step is up to date, and what the caches
 * have for it.
 */
public final class Plan implements Closeable {
  private final ActionContext job;
  private final BuildContext build;
  private final OutputPolicy policy;
  private final Preparation prepared;
  private final KeyedStep step;
  private final CachedResults cached;
  private final Optional<SharedResults> shared;

  private Plan(ActionContext job, Placement placement) throws IOException {
    this.job = job;
    this.build = job.build();
    this.policy = job.policy();
    this.prepared = job.prepare(placement);
    this.step = keyed(job, prepared);
    this.cached =
        new CachedResults(job.action(), step.keys(), build.cache(), build.home(), step.reporter());
    RemoteSettings remote = RemoteSettings.of(job.settings());
    this.shared =
        remote == null
            ? Optional.empty()
            : Optional.of(new SharedResults(cached, build.remotes(), remote));
  }

  /**
   * Plans the step for the remote executor if there is one that can run it, and else for this
   * machine.
   */
  public static Plan preferred(ActionContext job) throws IOException {
    RemoteSettings remote = RemoteSettings.of(job.settings());
    URI executor = remote == null ? null : remote.executor();
    if (remote == null
        || executor == null
        || !job.build().remotes().isUsable(executor)
        || job.home().problem().isPresent()
        || !job.policy().hasDeclarations()) {
      return local(job);
    }
    Optional<String> obstacle =
        RemoteEligibility.obstacleIn(
            job.action(), job.environment(null), job.settings(), job.home());
    if (obstacle.isEmpty()) {
      Plan plan = new Plan(job, new Placement.OnWorker(executor, remote));
      obstacle = RemoteEligibility.obstacleIn(job.action(), plan.resolved().inputs());
      if (obstacle.isEmpty()) {
        return plan;
      }
      plan.close();
    }
    job.console().info("stays on this machine, because " + obstacle.get() + ".");
    return local(job);
  }

  public static Plan local(ActionContext job) throws IOException {
    Placement placement = job.placeHere();
    try {
      return new Plan(job, placement);
    } catch (IOException | RuntimeException e) {
      placement.close();
      throw e;
    }
  }

  private static KeyedStep keyed(ActionContext job, Preparation prepared) throws IOException {
    Action action = job.action();
    Disk disk = new Disk();
    KeyRules rules =
        new KeyRules(
            job.work()
                .rules(
                    job.policy().rules(action, prepared, job.settings()),
                    action,
                    prepared.environment()));
    Resolution resolved =
        job.resolver()
            .resolve(
                prepared,
                rules::digestOfDeclaredJar,
                disk,
                new DigestIndex(job.memory().resolve("index")),
                job.console());
    HostFiles host =
        new HostFiles(job.layout(), job.home(), disk, job.build().index(), job.console());
    World world =
        new World(
            resolved.environment(),
            host,
            job.policy().files(resolved, host, rules),
            RelocatableRoots.of(resolved, new SandboxDirectory(job.sandboxDirectory())),
            PathSearches.of(resolved),
            new LocalPorts(),
            job.work().properties());
    return new KeyedStep(
        resolved,
        Keys.of(job.beginKey(prepared), resolved, world, job.settings(), job.machine()),
        new RunMemory(job.memory(), disk),
        job.build().claims(),
        job.settings(),
        job.work().remedies(action.id()),
        resolved.secrets().masking(job.console()));
  }

  public KeyedStep step() {
    return step;
  }

  public Resolution resolved() {
    return step.resolved();
  }

  public Keys keys() {
    return step.keys();
  }

  public Reporter reporter() {
    return step.reporter();
  }

  /** Why no result can be kept or used. */
  Optional<NotCached> whyNotCached() {
    return policy
        .whyNotCached(prepared.whyFilesUnobserved())
        .or(() -> build.home().problem().map(problem -> NotCached.Mishap.HOME_UNUSABLE));
  }

  public Freshness freshness() throws IOException {
    Optional<NotCached> uncached = whyNotCached();
    if (uncached.isPresent()) {
      return new Freshness.MustRun(uncached.get().asReason());
    }
    if (isForced()) {
      return new Freshness.MustRun(
          Reason.of(
              job.settings().flag(Setting.FORCE)
                  ? Reason.Kind.FORCED
                  : Reason.Kind.LAST_RUN_FAILED));
    }
    Freshness checked = policy.check(step);
    if (!(checked instanceof Freshness.Fresh fresh)) {
      return checked;
    }
    if (cached.withdrawals().contain(fresh.result().key())) {
      return new Freshness.Stale(List.of(Reason.of(Reason.Kind.WITHDRAWN)));
    }
    return job.work().needsOutputInEveryBuild() && !hasLogOf(fresh.result())
        ? new Freshness.Stale(
            List.of(
                new Reason(Reason.Kind.UNSETTLED, "it printed something that is not in the cache")))
        : checked;
  }

  /** Whether the step is to run whatever results there are. */
  boolean isForced() {
    return whyNotCached().isEmpty()
        && (job.settings().flag(Setting.FORCE) || step.memory().isContradicted());
  }

  public Lookup findInCache(Freshness freshness) {
    return cached.find(plannerFor(freshness));
  }

  /** Asks the remote cache for a result, without downloading its files. */
  public Lookup findOnServer(Freshness freshness) {
    return shared.isEmpty() ? Lookup.NOTHING : shared.get().find(plannerFor(freshness));
  }

  /** A hit is in the local cache afterwards. */
  Lookup fetchFromServer(Freshness freshness) {
    return shared.isEmpty() ? Lookup.NOTHING : shared.get().fetch(plannerFor(freshness));
  }

  private Restoration.Planner plannerFor(Freshness freshness) {
    return result -> policy.planRestoration(step, freshness, result);
  }

  boolean hasLogOf(KeyedResult hit) throws IOException {
    return cached.hasLog(hit.result().log());
  }

  /**
   * Gathers the results that fit a step which is about to run all the same. The freshness is that
   * of the last run.
   */
  StandingResults standingResults(Freshness freshness) {
    StandingResults standing = new StandingResults(cached, shared);
    if (freshness instanceof Freshness.Fresh fresh) {
      standing.add(fresh.result());
    }
    standing.addThoseThatFit(ObservedState.empty());
    policy.equivalentStarts(step, freshness).forEach(standing::addThoseThatFit);
    return standing;
  }

  /**
   * Explains a miss. Without a last run in this checkout, the nearest stored result tells the
   * cause.
   */
  public List<Reason> whyMissed(Freshness freshness, Lookup lookup) throws IOException {
    if (lookup instanceof Lookup.Withdrawn) {
      return List.of(Reason.of(Reason.Kind.WITHDRAWN));
    }
    List<Reason> reasons = new ArrayList<>(freshness.reasons());
    if (freshness instanceof Freshness.Stale && step.memory().lastRun().isEmpty()) {
      reasons.addAll(
          RecentResults.of(job.action(), build.home())
              .differencesFromNearest(keys(), resolved().inputs().keyed()));
    }
    return reworded(reasons);
  }

  List<Reason> reworded(List<Reason> reasons) {
    List<Reason> plainer = new ArrayList<>();
    for (Reason reason : reasons) {
      plainer.add(job.work().reword(reason));
    }
    return plainer;
  }

  /**
   * Prepares one run of the work. The caller must hold the step's lock if the step remembers its
   * runs.
   */
  public RunContext openRun(boolean mayReuse) {
    return policy.remembersRuns()
        ? new RunContext(
            step, policy, build.forRuns(), job.console(), job.sandboxDirectory(), mayReuse)
        : openThrowawayRun();
  }

  /** Prepares a run in a sandbox that no later run uses. */
  public RunContext openThrowawayRun() {
    return new RunContext(
        step,
        policy,
        build.forRuns(),
        job.console(),
        AtomicFiles.temporaryIn(build.home().sandboxes()),
        false);
  }

  Publisher publisher() {
    return new Publisher(job, step, cached, shared, whyNotCached().isEmpty());
  }

  Preparation prepared() {
    return prepared;
  }

  /** The command line as a shell would take it, with secrets masked. */
  String commandLine() {
    Secrets secrets = step.secrets();
    Invocation invocation = resolved().invocation();
    Path program = prepared.program().path();
    StringBuilder line =
        new StringBuilder("command: ")
            .append(
                Words.shellWord(
                    secrets.mask(program == null ? invocation.name() : program.toString())));
    for (String argument : invocation.arguments()) {
      line.append(' ').append(Words.shellWord(secrets.mask(argument)).replace("\n", "\\n"));
    }
    return line.toString();
  }

  public ActionDescription description() throws IOException {
    return new ActionDescription(
        resolved(),
        keys(),
        job.settings(),
        policy.hasDeclarations(),
        prepared.placement() instanceof Placement.Local local
            ? local.isolation().shortcomings()
            : List.of());
  }

  @Override
  public void close() throws IOException {
    resolved().inputs().mirrored().index().save();
    build.index().save();
    prepared.placement().close();
  }
}
