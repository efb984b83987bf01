package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.FreeSpace;
import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.isolation.image.Image;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.KeyedSettings;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Preparation;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.resolve.Resolver;
import dev.buildsandbox.core.resolve.Tools;
import dev.buildsandbox.core.run.OutputPolicy;
import dev.buildsandbox.core.run.Work;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A step with its work and its policy for outputs, in one build. It answers what can be known
 * without looking at the step's files.
 */
public final class StepContext {
  private final Step step;
  private final Work work;
  private final OutputPolicy policy;
  private final Settings settings;
  private final Console console;
  private final BuildContext build;
  private final Predicate<String> isConfigured;

  /**
   * Throws if the policy does not admit the step.
   *
   * @param isConfigured whether its module still has the execution of that id, in any profile
   */
  public StepContext(
      Step step,
      Work work,
      OutputPolicy policy,
      Settings settings,
      Console console,
      BuildContext build,
      Predicate<String> isConfigured) {
    this.step = policy.admit(work.complete(step), work, settings);
    this.work = work;
    this.policy = policy;
    this.settings = settings;
    this.console = console;
    this.build = build;
    this.isConfigured = isConfigured;
  }

  public Step step() {
    return step;
  }

  public Work work() {
    return work;
  }

  public OutputPolicy policy() {
    return policy;
  }

  public Settings settings() {
    return settings;
  }

  public Console console() {
    return console;
  }

  public BuildContext build() {
    return build;
  }

  public Layout layout() {
    return step.layout();
  }

  public SandboxHome home() {
    return build.home();
  }

  public Machine machine() {
    return build.machine();
  }

  /** Holds what is known of the step's last run in this checkout. */
  public Path memory() {
    return home().actions().resolve(step.slot());
  }

  /** Reused from run to run, by whoever holds the lock. */
  public Path sandboxDirectory() {
    return home().sandboxes().resolve(step.slot());
  }

  /** Null on a disk that has no room even for the lock, where nothing can be stored either. */
  public @Nullable ProcessLock lock() throws IOException {
    try {
      return ProcessLock.acquire(home().lock(step.slot()), "this step", console);
    } catch (IOException e) {
      if (!FreeSpace.isShortAt(home().locks())
          && !SandboxException.describe(e).contains(FreeSpace.NONE_LEFT)) {
        throw e;
      }
      FreeSpace.warn(console, home(), FreeSpace.NONE_LEFT);
      return null;
    }
  }

  public StepContext with(Console other) {
    return new StepContext(step, work, policy, settings, other, build, isConfigured);
  }

  public StepContext with(Step other) {
    return with(other, work, policy);
  }

  public StepContext with(Step otherStep, Work otherWork, OutputPolicy otherPolicy) {
    return new StepContext(
        otherStep, otherWork, otherPolicy, settings, console, build, isConfigured);
  }

  /** The logical environment, given the variables of the image if there is one. */
  public LogicalEnvironment environment(@Nullable Image image) {
    return Resolver.environment(step, policy.setup(step, settings), settings, image);
  }

  /** Where it would run on this machine. */
  public Placement.Local placeHere() throws IOException {
    return policy.place(step, settings, machine(), build.images(), console);
  }

  boolean isConfigured(String execution) {
    return isConfigured.test(execution);
  }

  /** Whether its results can be kept, where all that it uses can be seen. */
  boolean isCacheable() {
    return policy.whyNotCached(Optional.empty()).isEmpty();
  }

  /**
   * Why no result can be kept, as far as that is known without a look at its program or its files.
   */
  public Optional<NotCached> whyNotCached() throws IOException {
    return whyNotCached(whyFilesUnobserved(null));
  }

  Optional<NotCached> whyNotCached(Optional<String> blindSpot) {
    return policy
        .whyNotCached(blindSpot)
        .or(() -> home().problem().map(problem -> NotCached.Mishap.HOME_UNUSABLE));
  }

  Resolver resolver() {
    return new Resolver(step, settings, home(), build.index(), build.claims());
  }

  Preparation prepare(Placement placement) throws IOException {
    RunSetup setup = policy.setup(step, settings);
    LogicalEnvironment environment = Resolver.environment(step, setup, settings, placement.image());
    Program program = work.findProgram(step, setup, placement, environment, settings);
    Tools tools = resolver().tools(placement, program, environment);
    Optional<String> blindSpot = whyFilesUnobserved(placement);
    return policy.withImpliedInputs(
        new Preparation(
            placement,
            setup,
            environment,
            program,
            tools,
            List.of(),
            blindSpot,
            policy.whyNotCached(blindSpot).isEmpty()),
        resolver());
  }

  /** The command and the settings of its key. */
  Fingerprint.Builder beginKey(Preparation prepared) {
    Fingerprint.Builder key = new Fingerprint.Builder(layout());
    work.addTo(key, step, prepared.program());
    policy.addTo(key, step, prepared);
    KeyedSettings.addTo(key, step, prepared, settings);
    return key;
  }

  private Optional<String> whyFilesUnobserved(@Nullable Placement placement) throws IOException {
    if (settings.whyFilesUnobserved().isPresent()) {
      return settings.whyFilesUnobserved();
    }
    if (placement instanceof Placement.OnWorker) {
      return Optional.of("it ran on a remote worker");
    }
    // A setuid program loses its privilege under observation, as it does at an enforced level.
    return isCacheable() || (placement != null && placement.isEnforced())
        ? work.problemWithObserving(machine())
        : Optional.of("the step is not cached");
  }
}
