package dev.buildsandbox.maven.fork;

import dev.buildsandbox.core.base.FreeSpace;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.engine.EndedStep;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkHook;
import dev.buildsandbox.core.fork.ForkRun;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.ModuleUse;
import dev.buildsandbox.core.fork.Passwords;
import dev.buildsandbox.core.fork.StandIn;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.fork.Team;
import dev.buildsandbox.core.key.OwnSetting;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.console.Colours;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.ConfiguredStep;
import dev.buildsandbox.maven.project.SessionEnd;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Makes steps of the processes that one execution starts, while its Mojo runs. */
final class ForkAdoption implements ForkHook.Interceptor {
  private static final long STOP_MILLIS = 10_000;

  private record Hit(ForkedWork work, String origin) {}

  private final ForkedExecution execution;
  private final BuildModule module;
  private final Adapter.Starter starter;
  private final ClassLoader realm;
  private final Function<StepId, Console> consoles;
  private final AtomicInteger started = new AtomicInteger();
  private final Set<StepId> steps = ConcurrentHashMap.newKeySet();
  private final Set<String> toldReasons = ConcurrentHashMap.newKeySet();
  private final Queue<Thread> workers = new ConcurrentLinkedQueue<>();
  private final Queue<Hit> hitsOfParts = new ConcurrentLinkedQueue<>();
  private final long startMillis = System.currentTimeMillis();
  private Optional<Team> team = Optional.empty();
  private ForkHook.@Nullable Mark mark;
  private volatile @Nullable ModuleUse use;

  ForkAdoption(
      ForkedExecution execution,
      BuildModule module,
      Adapter.Starter starter,
      Function<StepId, Console> consoles) {
    this.execution = execution;
    this.module = module;
    this.starter = starter;
    this.realm = starter.mojo().getClass().getClassLoader();
    this.consoles = consoles;
  }

  @Override
  public Optional<Consumer<StandIn>> consider(StartedProcess process) {
    if (!execution.known().isStarting(realm)
        || !execution.known().adapter().isWorthAStep(process)) {
      return Optional.empty();
    }
    int number = started.incrementAndGet();
    try {
      if (process.executable().isEmpty()) {
        return Optional.empty();
      }
      Optional<Team> together = teamOf(process);
      Consumer<StandIn> work =
          together.isPresent()
              ? standIn -> together.get().join(process, standIn)
              : alone(process, number);
      return Optional.of(
          standIn -> {
            workers.add(Thread.currentThread());
            work.accept(standIn);
          });
    } catch (IOException | RuntimeException e) {
      passOver(SandboxException.messageOf(e).replaceFirst("\\.$", ""));
      return Optional.empty();
    }
  }

  /** Once there is a team, every process joins it, since the others wait for that. */
  private synchronized Optional<Team> teamOf(StartedProcess process) throws IOException {
    if (team.isEmpty()) {
      if (isModuleShared()) {
        throw new SandboxException(ModuleUse.SHARED);
      }
      if (!process.readsFromStarter()) {
        throw new SandboxException("it reads from a file or the terminal");
      }
      team =
          execution
              .known()
              .adapter()
              .planTeam(process, starter)
              .map(plan -> new Team(plan, fork -> runOf(execution.id(), fork), this::passOver));
    }
    return team;
  }

  private Consumer<StandIn> alone(StartedProcess process, int number) throws IOException {
    Adapter.Adapted adapted = execution.known().adapter().adapt(process, starter);
    StepId id =
        adapted
            .part()
            .or(() -> number > 1 ? Optional.of(Integer.toString(number)) : Optional.empty())
            .map(execution.id()::withPart)
            .orElse(execution.id());
    ForkRun run = runOf(id, adapted.fork());
    return standIn -> run.behind(process, standIn);
  }

  private ForkRun runOf(StepId id, Fork fork) throws IOException {
    StepContext context = jobOf(id, fork);
    steps.add(id);
    return new ForkRun(
        context, fork, ended -> finish(context, ended), this::passOver, this::isModuleShared);
  }

  void passOver(String why) {
    if (toldReasons.add(why)) {
      consoles
          .apply(execution.id())
          .info("runs without the cache, because " + why + (why.contains("\n") ? "" : "."));
    }
  }

  /** Call it before the Mojo writes any file for its processes. */
  void begin() throws IOException {
    SandboxHome home = module.build().home();
    try {
      use = ModuleUse.begin(home, module.layout().buildDirectory());
    } catch (IOException e) {
      FreeSpace.warn(consoles.apply(execution.id()), home, SandboxException.describe(e));
      return;
    }
    if (isModuleShared() && execution.known().setting() == Setting.ADOPT_TESTS) {
      setTestFilesApart();
    }
    mark = ForkHook.mark(this);
  }

  private boolean isModuleShared() {
    ModuleUse present = use;
    return present != null && present.isShared();
  }

  /** Surefire ends by deleting its directory, with the files that the other build still needs. */
  private void setTestFilesApart() {
    try {
      Object mojo = starter.mojo();
      Object usual = mojo.getClass().getMethod("getTempDir").invoke(mojo);
      mojo.getClass()
          .getMethod("setTempDir", String.class)
          .invoke(mojo, usual + "-" + Platform.PID);
    } catch (ReflectiveOperationException e) {
      // The two builds then share it, as plain ones do.
    }
  }

  void end() {
    if (mark != null) {
      mark.close();
    }
    release();
    toldReasons.stream()
        .findFirst()
        .ifPresent(
            why ->
                module
                    .state()
                    .recordUncached(execution.id(), System.currentTimeMillis() - startMillis, why));
  }

  /** Leaves the module to other builds. */
  void release() {
    ModuleUse present = use;
    try {
      if (present != null) {
        present.close();
      }
    } catch (IOException e) {
      // It stops counting when this JVM ends.
    }
  }

  /**
   * Call it once the Mojo has succeeded. It removes the manifests of the processes that were not
   * started this time.
   */
  void tidyUp() throws IOException {
    for (Thread worker : workers) {
      // The process that the Mojo has destroyed may still be writing.
      Workers.join(worker, STOP_MILLIS);
    }
    Hit first = hitsOfParts.peek();
    if (first != null) {
      Optional<String> share =
          hitsOfParts.size() < started.get()
              ? Optional.of(hitsOfParts.size() + " of " + started)
              : Optional.empty();
      first.work.remarkOnHits(share, first.origin).ifPresent(consoles.apply(execution.id())::info);
    }
    for (ForkedStep former : execution.recorded()) {
      if (!steps.contains(former.id())) {
        Files.deleteIfExists(former.manifest());
      }
    }
  }

  private StepContext jobOf(StepId id, Fork fork) throws IOException {
    fork.settings()
        .put(OwnSetting.PLUGIN.key, execution.plugin().getKey() + ":" + starter.version());
    return new StepContext(
        fork.toStep(id, module.layout(), execution.known().printsResults(), passwordsOf(fork)),
        fork.toWork(module.layout()),
        Fork.policy(module.toolCaches()),
        Fork.settingsFor(module.settings(), fork.process().variables())
            .withGivenTemp(execution::sets),
        consoles.apply(id),
        module.build(),
        other -> ConfiguredStep.isConfigured(module.project(), other));
  }

  private Passwords passwordsOf(Fork fork) {
    List<String> known = new ArrayList<>();
    module.session().getRequest().getServers().forEach(server -> known.add(server.getPassword()));
    module.session().getRequest().getProxies().forEach(proxy -> known.add(proxy.getPassword()));
    known.removeIf(Objects::isNull);
    Passwords passwords = new Passwords();
    for (StartedProcess process :
        Stream.concat(Stream.of(fork.process()), fork.companions().stream()).toList()) {
      passwords.findInArguments(process.arguments(), known);
      process.variables().forEach((name, value) -> passwords.findInVariable(name, value.text()));
    }
    module
        .session()
        .getUserProperties()
        .forEach((name, value) -> passwords.findInProperty(name.toString(), value.toString()));
    return passwords;
  }

  private void finish(StepContext context, EndedStep ended) {
    ended.whenFinished(module.state()::record);
    Manifest manifest = ended.manifest();
    Optional<Hit> hit = hitIn(manifest, context);
    Optional<String> remark = Optional.empty();
    if (context.step().id().equals(execution.id())) {
      remark = hit.flatMap(only -> only.work.remarkOnHits(Optional.empty(), only.origin));
    } else {
      hit.ifPresent(hitsOfParts::add);
    }
    context.console().info(Colours.summaryOf(manifest) + remark.map(". "::concat).orElse(""));
    SessionEnd.finish(module.session(), context.build());
  }

  private static Optional<Hit> hitIn(Manifest manifest, StepContext context) {
    String origin =
        switch (manifest.outcome()) {
          case UP_TO_DATE -> "an earlier run in this checkout";
          case FROM_CACHE -> "the cache in " + context.home().root();
          case FROM_REMOTE -> "the remote cache";
          default -> "";
        };
    return !origin.isEmpty() && context.work() instanceof ForkedWork work
        ? Optional.of(new Hit(work, origin))
        : Optional.empty();
  }
}
