package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.CachedResults;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.LastRun;
import dev.buildsandbox.core.cache.Lookup;
import dev.buildsandbox.core.cache.RecentResults;
import dev.buildsandbox.core.cache.Restoration;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.cache.SharedResults;
import dev.buildsandbox.core.cache.StandingResults;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.isolation.SandboxDirectory;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.LocalPorts;
import dev.buildsandbox.core.key.MachineDependency;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.PathSearches;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.RelocatableRoots;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.manifest.StepDescription;
import dev.buildsandbox.core.remote.RemoteSettings;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Preparation;
import dev.buildsandbox.core.resolve.RemoteEligibility;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.Miss;
import dev.buildsandbox.core.run.OutputPolicy;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.trace.VariableUsage;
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
  private final StepContext context;
  private final BuildContext build;
  private final OutputPolicy policy;
  private final Preparation prepared;
  private final KeyedStep keyed;
  private final CachedResults cached;
  private final Optional<SharedResults> shared;
  private final Held runs = new Held();

  private Plan(StepContext context, Placement placement) throws IOException {
    this.context = context;
    this.build = context.build();
    this.policy = context.policy();
    this.prepared = context.prepare(placement);
    this.keyed = keyed(context, prepared);
    this.cached =
        new CachedResults(
            context.step(), keyed.keys(), build.cache(), build.home(), keyed.reporter());
    RemoteSettings remote = RemoteSettings.of(context.settings());
    this.shared =
        remote == null
            ? Optional.empty()
            : Optional.of(new SharedResults(cached, build.remotes(), remote));
  }

  /**
   * Plans the step for the remote executor if there is one that can run it, and else for this
   * machine.
   */
  public static Plan preferred(StepContext context) throws IOException {
    RemoteSettings remote = RemoteSettings.of(context.settings());
    URI executor = remote == null ? null : remote.executor();
    if (remote == null
        || executor == null
        || !context.build().remotes().isUsable(executor)
        || context.home().problem().isPresent()
        || !context.policy().hasDeclarations()) {
      return local(context);
    }
    Optional<String> obstacle =
        RemoteEligibility.obstacleIn(
            context.step(), context.environment(null), context.settings(), context.home());
    if (obstacle.isEmpty()) {
      Plan plan = new Plan(context, new Placement.OnWorker(executor, remote));
      obstacle = RemoteEligibility.obstacleIn(context.step(), plan.resolved().inputs());
      if (obstacle.isEmpty()) {
        return plan;
      }
      plan.close();
    }
    context.console().info("stays on this machine, because " + obstacle.get() + ".");
    return local(context);
  }

  public static Plan local(StepContext context) throws IOException {
    Placement placement = context.placeHere();
    try {
      return new Plan(context, placement);
    } catch (IOException | RuntimeException e) {
      placement.close();
      throw e;
    }
  }

  private static KeyedStep keyed(StepContext context, Preparation prepared) throws IOException {
    Step step = context.step();
    // A receipt that has to plan a step with declarations would save nothing.
    Disk disk =
        context.policy().hasDeclarations()
            ? new Disk()
            : new Disk(context.build().startMillis() * 1_000_000);
    KeyRules rules =
        new KeyRules(
            context
                .work()
                .rules(
                    context.policy().rules(step, prepared, context.settings()),
                    step,
                    prepared.environment(),
                    context.settings()));
    Resolution resolved =
        context
            .resolver()
            .resolve(
                prepared,
                rules::digestOfDeclaredJar,
                disk,
                new DigestIndex(
                    context.memory().resolve("index"), context.machine()::usableLauncher),
                context.console());
    HostFiles host =
        new HostFiles(
            context.layout(), context.home(), disk, context.build().index(), context.console());
    World world =
        new World(
            resolved.environment(),
            host,
            context.policy().files(resolved, host, rules),
            RelocatableRoots.of(resolved, new SandboxDirectory(context.sandboxDirectory())),
            PathSearches.of(resolved),
            new LocalPorts(),
            context.work().properties(),
            context.work().earlierResults());
    return new KeyedStep(
        resolved,
        Keys.of(context.beginKey(prepared), resolved, world, context.settings(), context.machine()),
        new RunMemory(context.memory(), disk),
        context.build().claims(),
        context.settings(),
        context.work().remedies(step.id()),
        resolved.secrets().masking(context.console()));
  }

  public KeyedStep keyed() {
    return keyed;
  }

  public Resolution resolved() {
    return keyed.resolved();
  }

  public Keys keys() {
    return keyed.keys();
  }

  public Reporter reporter() {
    return keyed.reporter();
  }

  /** Why no result can be kept or used. */
  Optional<NotCached> whyNotCached() {
    return context.whyNotCached(prepared.whyFilesUnobserved());
  }

  public Freshness freshness() throws IOException {
    Optional<NotCached> uncached = whyNotCached();
    if (uncached.isPresent()) {
      return new Freshness.MustRun(uncached.get().asReason());
    }
    if (isForced()) {
      return new Freshness.MustRun(
          Reason.of(
              context.settings().flag(Setting.FORCE)
                  ? Reason.Kind.FORCED
                  : Reason.Kind.LAST_RUN_FAILED));
    }
    Freshness checked = policy.check(keyed);
    if (!(checked instanceof Freshness.Fresh fresh)) {
      return checked;
    }
    if (cached.withdrawals().contain(fresh.result().key())) {
      return new Freshness.Stale(List.of(Reason.of(Reason.Kind.WITHDRAWN)));
    }
    return context.work().needsOutputInEveryBuild() && !hasLogOf(fresh.result())
        ? new Freshness.Stale(
            List.of(
                new Reason(Reason.Kind.UNSETTLED, "it printed something that is not in the cache")))
        : checked;
  }

  /** Whether the step is to run whatever results there are. */
  boolean isForced() {
    return whyNotCached().isEmpty()
        && (context.settings().flag(Setting.FORCE) || keyed.memory().isContradicted());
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
    return result -> policy.planRestoration(keyed, freshness, result);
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
    policy.equivalentStarts(keyed, freshness).forEach(standing::addThoseThatFit);
    return standing;
  }

  /**
   * Explains a miss. Without a last run in this checkout, the nearest stored result tells the
   * cause.
   */
  public Miss whyMissed(Freshness freshness, Lookup lookup) throws IOException {
    if (lookup instanceof Lookup.Withdrawn) {
      return new Miss(List.of(Reason.of(Reason.Kind.WITHDRAWN)), Optional.empty());
    }
    List<Reason> reasons = new ArrayList<>(freshness.reasons());
    Optional<StoredResult> earlier = keyed.memory().lastRun().map(LastRun::result);
    if (freshness instanceof Freshness.Stale && earlier.isEmpty()) {
      Optional<RecentResults.Nearest> nearest =
          RecentResults.of(context.step(), build.home())
              .nearest(keys(), resolved().inputs().keyed());
      if (nearest.isPresent()) {
        reasons.addAll(nearest.get().differences());
        earlier = Optional.ofNullable(build.cache().result(nearest.get().key(), damage -> {}));
      }
    }
    earlier.ifPresent(
        result ->
            reasons.replaceAll(
                reason ->
                    MachineDependency.RootPath.withHolder(reason, result.exemptions().outline())));
    return context.work().explain(keyed, new Miss(withCauses(reasons), earlier));
  }

  /** Says why a variable counts that the step had no use for. */
  private List<Reason> withCauses(List<Reason> reasons) {
    Optional<String> reader =
        reasons.isEmpty()
            ? Optional.empty()
            : keyed.memory().lastRun().flatMap(last -> last.result().usage().allReadBy());
    if (reader.isEmpty()) {
      return reasons;
    }
    String because = keyed.remedies().withNarrowing(VariableUsage.whyAllCount(reader.get()));
    return reasons.stream()
        .map(
            reason ->
                reason.kind() == Reason.Kind.VARIABLE_CHANGED
                    ? new Reason(reason.kind(), reason.name(), because)
                    : reason)
        .toList();
  }

  /** The reasons of a step that need not run, or that is not looked up in a cache. */
  List<Reason> reasonsIn(Freshness freshness) {
    return context
        .work()
        .explain(keyed, new Miss(withCauses(freshness.reasons()), Optional.empty()))
        .reasons();
  }

  /**
   * Prepares one run of the work, which is closed with this plan. The caller must hold the step's
   * lock if the step remembers its runs.
   */
  public RunContext openRun(boolean mayReuse) {
    return runs.add(
        policy.remembersRuns()
            ? new RunContext(
                keyed,
                policy,
                build.forRuns(),
                context.console(),
                context.sandboxDirectory(),
                mayReuse)
            : openThrowawayRun());
  }

  /** Prepares a run in a sandbox that no later run uses. */
  public RunContext openThrowawayRun() {
    return new RunContext(
        keyed,
        policy,
        build.forRuns(),
        context.console(),
        AtomicFiles.temporaryIn(build.home().sandboxes()),
        false);
  }

  Publisher publisher() {
    return new Publisher(context, keyed, cached, shared, whyNotCached().isEmpty());
  }

  Preparation prepared() {
    return prepared;
  }

  /** The command line as a shell would take it, with secrets masked. */
  String commandLine() {
    Secrets secrets = keyed.secrets();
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

  public StepDescription description() throws IOException {
    return new StepDescription(
        resolved(),
        keys(),
        context.settings(),
        policy.hasDeclarations(),
        prepared.placement() instanceof Placement.Local local
            ? local.isolation().shortcomings()
            : List.of());
  }

  @Override
  public void close() throws IOException {
    runs.close();
    resolved().inputs().mirrored().index().save();
    build.index().save();
    prepared.placement().close();
  }
}
