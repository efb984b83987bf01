package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.CachedResults;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.Lookup;
import dev.buildsandbox.core.cache.RecentResults;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.cache.SharedResults;
import dev.buildsandbox.core.cache.StandingResults;
import dev.buildsandbox.core.command.BackgroundRunner;
import dev.buildsandbox.core.command.RemoteRunner;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.isolation.SandboxDirectory;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.ActionDescription;
import dev.buildsandbox.core.publish.Delivery;
import dev.buildsandbox.core.remote.RemoteSettings;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Preparation;
import dev.buildsandbox.core.resolve.RemoteEligibility;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.resolve.Resolver;
import dev.buildsandbox.core.rules.UsualRules;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.run.Runner;
import dev.buildsandbox.core.run.SandboxLifecycle;
import java.io.Closeable;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** An action that is resolved and keyed. It hands each later step the values that the step uses. */
public record Plan(
    ActionContext job,
    Preparation prepared,
    Resolution resolved,
    RunMemory memory,
    Delivery delivery)
    implements Closeable {
  /** For the executor if there is one and it will do, and else for this machine. */
  public static Plan preferred(ActionContext job) throws IOException {
    RemoteSettings remote = RemoteSettings.of(job.settings());
    URI executor = remote == null ? null : remote.executor();
    SandboxHome home = job.build().home();
    if (remote == null
        || executor == null
        || !job.build().remotes().isUsable(executor)
        || home.problem().isPresent()
        || !job.action().mode().hasDeclarations()) {
      return local(job);
    }
    Optional<String> obstacle = RemoteEligibility.obstacleIn(job.action(), job.settings(), home);
    if (obstacle.isEmpty()) {
      Plan plan = of(job, new Placement.OnWorker(executor, remote));
      obstacle = RemoteEligibility.obstacleIn(job.action(), plan.resolved.inputs());
      if (obstacle.isEmpty()) {
        return plan;
      }
      plan.close();
    }
    job.console().info("stays on this machine, because " + obstacle.get() + ".");
    return local(job);
  }

  public static Plan local(ActionContext job) throws IOException {
    BuildContext build = job.build();
    Placement placement =
        Placement.choose(
            job.action(), job.settings(), build.machine(), build.images(), job.console());
    try {
      return of(job, placement);
    } catch (IOException | RuntimeException e) {
      placement.close();
      throw e;
    }
  }

  private static Plan of(ActionContext job, Placement placement) throws IOException {
    BuildContext build = job.build();
    Disk disk = new Disk();
    Resolver resolver = job.resolver();
    Preparation prepared = resolver.prepare(placement);
    KeyRules rules = new KeyRules(UsualRules.of(job.action(), prepared, job.settings()));
    Resolution resolved =
        resolver.resolve(
            prepared,
            rules::digestOfDeclaredJar,
            disk,
            new DigestIndex(job.memory().resolve("index")),
            job.console());
    HostFiles files = new HostFiles(job.layout(), build.home(), disk, build.index(), job.console());
    RunMemory memory = new RunMemory(job.memory(), disk);
    return new Plan(
        job,
        prepared,
        resolved,
        memory,
        Delivery.of(
            resolved,
            view ->
                Keys.of(
                    resolved,
                    job.settings(),
                    files,
                    view,
                    new SandboxDirectory(job.sandboxDirectory()),
                    build.machine()),
            memory,
            build.claims(),
            job.settings(),
            files,
            rules,
            resolved.secrets().masking(job.console())));
  }

  public Keys keys() {
    return delivery.keys();
  }

  public Reporter reporter() {
    return resolved.secrets().masking(job.console());
  }

  /** Why no result can be kept or used. */
  Optional<String> whyNotCached() {
    return job.build().home().problem().isEmpty() || resolved.whyNotCached().isPresent()
        ? resolved.whyNotCached()
        : Optional.of("sandbox.home is unusable");
  }

  public Freshness freshness() throws IOException {
    Optional<String> uncached = whyNotCached();
    if (uncached.isPresent()) {
      return new Freshness.MustRun(new Reason(Reason.Kind.NOT_CACHEABLE, uncached.get()));
    }
    if (isForced()) {
      return new Freshness.MustRun(
          Reason.of(
              job.settings().flag(Setting.FORCE)
                  ? Reason.Kind.FORCED
                  : Reason.Kind.LAST_RUN_FAILED));
    }
    Freshness checked = delivery.check();
    if (!(checked instanceof Freshness.Fresh fresh)) {
      return checked;
    }
    if (cached().withdrawals().contain(fresh.result().key())) {
      return new Freshness.Stale(List.of(Reason.of(Reason.Kind.WITHDRAWN)));
    }
    return job.console().relay().isPresent() && !cached().hasLog(fresh.result().result().log())
        ? new Freshness.Stale(
            List.of(
                new Reason(Reason.Kind.UNSETTLED, "it printed something that is not in the cache")))
        : checked;
  }

  /** Whether the step is to run whatever results there are. */
  boolean isForced() {
    return whyNotCached().isEmpty()
        && (job.settings().flag(Setting.FORCE) || memory.isContradicted());
  }

  /**
   * For a step that is about to run although results may fit. The freshness is that of the last
   * run.
   */
  StandingResults standingResults(Freshness freshness) {
    StandingResults standing = new StandingResults(cached(), shared());
    if (freshness instanceof Freshness.Fresh fresh) {
      standing.add(fresh.result());
    }
    standing.addThoseThatFit(ObservedState.empty());
    delivery.equivalentStarts(freshness).forEach(standing::addThoseThatFit);
    return standing;
  }

  /** For a miss. Without a last run in this checkout, the nearest stored result tells the cause. */
  public List<Reason> whyMissed(Freshness freshness, Lookup lookup) throws IOException {
    if (lookup instanceof Lookup.Withdrawn) {
      return List.of(Reason.of(Reason.Kind.WITHDRAWN));
    }
    List<Reason> reasons = new ArrayList<>(freshness.reasons());
    if (freshness instanceof Freshness.Stale && memory.lastRun().isEmpty()) {
      reasons.addAll(
          RecentResults.of(job.action(), job.build().home())
              .differencesFromNearest(keys(), resolved.inputs().keyed()));
    }
    return reasons;
  }

  public CachedResults cached() {
    return new CachedResults(
        job.action(), keys(), job.build().cache(), job.build().home(), delivery, reporter());
  }

  public Optional<SharedResults> shared() {
    RemoteSettings remote = RemoteSettings.of(job.settings());
    return remote == null
        ? Optional.empty()
        : Optional.of(new SharedResults(cached(), job.build().remotes(), remote));
  }

  public Runner runner(boolean mayReuse) {
    if (resolved.placement() instanceof Placement.OnWorker worker) {
      BlobStore blobs = job.build().cache().blobs();
      return new RemoteRunner(
          resolved,
          keys(),
          worker,
          job.build().remotes(),
          blobs,
          job.settings(),
          job.console(),
          mayReuse);
    }
    SandboxLifecycle lifecycle =
        job.action().mode().isInteractive()
            ? throwawaySandbox()
            : sandboxAt(job.sandboxDirectory());

    return resolved.command().attendance().isBackground()
        ? new BackgroundRunner(resolved, keys(), lifecycle, job.build().background(), reporter())
        : new RunContext(resolved, keys(), lifecycle, delivery, job.settings(), job.console());
  }

  public SandboxLifecycle throwawaySandbox() {
    return sandboxAt(AtomicFiles.temporaryIn(job.build().home().sandboxes()));
  }

  private SandboxLifecycle sandboxAt(Path base) {
    return new SandboxLifecycle(
        resolved,
        job.build().home(),
        job.build().machine(),
        job.build().images(),
        job.settings(),
        job.console(),
        base);
  }

  Publisher publisher() {
    return new Publisher(
        resolved, delivery, cached(), shared(), memory, whyNotCached().isEmpty(), job.console());
  }

  /** As a shell would take it, with secrets masked. */
  String commandLine() {
    Path program = resolved.program().path();
    StringBuilder line =
        new StringBuilder("command: ")
            .append(
                Words.shellWord(
                    resolved
                        .secrets()
                        .mask(
                            program == null
                                ? resolved.command().executable()
                                : program.toString())));
    for (String argument : resolved.command().arguments()) {
      line.append(' ')
          .append(Words.shellWord(resolved.secrets().mask(argument)).replace("\n", "\\n"));
    }
    return line.toString();
  }

  public ActionDescription description() throws IOException {
    return new ActionDescription(
        resolved,
        keys(),
        job.settings(),
        resolved.placement() instanceof Placement.Local local
            ? local.isolation().shortcomings()
            : List.of());
  }

  @Override
  public void close() throws IOException {
    resolved.inputs().mirrored().index().save();
    job.build().index().save();
    resolved.placement().close();
  }
}
