package dev.buildsandbox.core.thread;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.Passwords;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.EarlierResult;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.GivenProperties;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.VariableDependency;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.rules.MachineFacts;
import dev.buildsandbox.core.run.LocalRun;
import dev.buildsandbox.core.run.Remedies;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.run.Work;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Work that is a call in this JVM. A subclass adds its rules. Only {@link CallRun} can run it. */
public class ThreadWork implements Work {
  private final CallKey key;
  private final StepProperties properties;
  private @Nullable ObservedCall<?> call;
  private Supplier<Optional<String>> disturbance = Optional::empty;

  public ThreadWork(CallKey key, StepProperties properties) {
    this.key = key;
    this.properties = properties;
  }

  public final CallKey key() {
    return key;
  }

  public final Step toStep(StepId id, Layout layout, Passwords passwords) {
    return Fork.step(
        id,
        layout,
        new Invocation(key.name(), List.of(), key.directory(), null, List.of(), false),
        List.of(),
        passwords.rules());
  }

  /**
   * The build's settings, as they hold for a call. A receipt would not tell the key, which later
   * steps may depend on.
   */
  public static Settings settingsFor(Settings build) {
    return build.withoutSuppliedVariables().with(Setting.RECEIPTS, "receipts", "false");
  }

  final void prepare(ObservedCall<?> next, Supplier<Optional<String>> nextDisturbance) {
    call = next;
    disturbance = nextDisturbance;
  }

  @Override
  public final Program findProgram(
      Step step,
      RunSetup setup,
      Placement placement,
      LogicalEnvironment environment,
      Settings settings) {
    return new Program(null, SharedJvm.jdk(), List.of());
  }

  @Override
  public final void addTo(Fingerprint.Builder fingerprint, Step step, Program program) {
    fingerprint
        .command("call", key.name())
        .command("record", Integer.toString(CallRecord.FORMAT.version()));
    key.code().forEach(jar -> fingerprint.argument(jar.toString()));
    key.settings().forEach(fingerprint::setting);
  }

  @Override
  public List<KeyRule> rules(
      List<KeyRule> usual, Step step, LogicalEnvironment environment, Settings settings) {
    List<KeyRule> rules = new ArrayList<>(usual);
    // The classes that it reads are its data.
    rules.replaceAll(rule -> rule instanceof MachineFacts ? MachineFacts.inScripts() : rule);
    rules.add(new SharedJvm(key.code(), key.paths(CallKey.HOME), this::askedInMemory));
    return rules;
  }

  private Collection<Dependency> askedInMemory() {
    List<Dependency> asked = new ArrayList<>();
    properties
        .usedBy(requireNonNull(call).witness())
        .forEach(name -> asked.add(VariableDependency.Property.named(name)));
    stepsBefore().forEach(step -> asked.add(EarlierResult.of(step)));
    return asked;
  }

  /**
   * The directories out of which its caller has taken the files of the last run. They are made
   * first, and the empty directories that that run made in them are set aside, so that a result
   * from after a clean fits.
   */
  protected List<Path> emptiedDirectories() {
    return List.of();
  }

  /** Why a run that made this access must not be stored. */
  protected Optional<String> objectionTo(PathAccess access, Layout layout) {
    return Optional.empty();
  }

  /** Those among the earlier results that really ran in its class loader. */
  protected Collection<String> stepsBefore() {
    return List.of();
  }

  @Override
  public final Optional<String> problemWithObserving(Machine machine) throws IOException {
    return machine.problemWithTracer();
  }

  @Override
  public final GivenProperties properties() {
    return properties.given();
  }

  @Override
  public final Map<String, String> earlierResults() {
    return key.earlierResults();
  }

  @Override
  public final RunRecord run(RunContext context) throws IOException {
    List<String> objections = new ArrayList<>();
    return context.runHere(
        new LocalRun.Performer() {
          @Override
          public Exit perform(Sandbox sandbox, Set<Launch.Watch> further) throws IOException {
            Exit exit = requireNonNull(call).run(context.keyed(), properties, sandbox, further);
            exit.trace()
                .forEach(
                    access ->
                        objectionTo(access, context.keyed().layout()).ifPresent(objections::add));
            return exit;
          }

          @Override
          public Optional<NotCached> disturbance() {
            return objections.stream()
                .findFirst()
                .or(disturbance)
                .map(NotCached.StarterObjects::new);
          }
        });
  }

  @Override
  public final boolean needsOutputInEveryBuild() {
    return true;
  }

  /** Such tools look at what they have left, and their plugins decide when they are called. */
  @Override
  public final boolean tellsOfNextRun() {
    return false;
  }

  @Override
  public final boolean stampsItsFiles() {
    return true;
  }

  @Override
  public final Remedies remedies(StepId id) {
    return Remedies.ofAnotherPlugin(id);
  }
}
