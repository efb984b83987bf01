package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.command.JvmSetup;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.key.GivenProperties;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.process.CommandLog;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.Miss;
import dev.buildsandbox.core.run.Remedies;
import dev.buildsandbox.core.run.RunComparison;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.maven.rules.JarPart;
import dev.buildsandbox.maven.rules.JdkPlace;
import dev.buildsandbox.maven.rules.TestRules;
import dev.buildsandbox.maven.stamps.StampAdvice;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.function.Consumer;

/** The JVM in which Surefire or Failsafe runs tests, or several that share them. */
final class TestWork extends ForkedWork {
  static final String TESTS = "list of tests";
  static final String CLASSPATH = "test class path";
  static final String PARAMETERS = "test parameters";
  static final String FORK_COUNT = "forkCount";
  static final String OTHER_JVMS = "further JVMs";
  static final String PATH_CHARACTERS = "path characters";

  private static final Map<String, String> WHEN_CHANGED =
      Map.of(
          TESTS,
          "the list of tests changed",
          CLASSPATH,
          "the test class path changed",
          OTHER_JVMS,
          "what ${surefire.forkNumber} gives the JVMs changed",
          PARAMETERS,
          "the parameters of the test plugin changed",
          PATH_CHARACTERS,
          "only one of the two checkouts has a space or a like character in its path");

  private final TestSetup setup;
  private final List<String> runner;
  private final Optional<SurefireReports> reports;
  private final Consumer<String> advised;

  /**
   * Makes the work for one JVM.
   *
   * @param runner the classes that set and report all properties, which is no use of them
   * @param reports gets the events of the next run; empty if the JVM sends none
   */
  TestWork(
      Key key,
      TestSetup setup,
      List<String> runner,
      Optional<SurefireReports> reports,
      Consumer<String> advised) {
    super(key);
    this.advised = advised;
    this.setup = setup;
    this.runner = runner;
    this.reports = reports;
  }

  /** Undoes {@link #print}, for work that is only looked at. */
  static Factory parse(RowReader rows) throws IOException {
    TestSetup setup = TestSetup.parse(rows);
    return key -> new TestWork(key, setup, List.of(), Optional.empty(), advice -> {});
  }

  @Override
  protected void print(RowWriter rows) throws IOException {
    super.print(rows);
    setup.print(rows);
  }

  @Override
  public List<KeyRule> rules(
      List<KeyRule> usual, Step step, LogicalEnvironment environment, Settings settings) {
    return TestRules.of(
        usual, setup.classpath(), setup.reportsDirectory(), settings, step, environment);
  }

  @Override
  public Step complete(Step step) {
    return JdkPlace.addTo(step);
  }

  @Override
  public GivenProperties properties() {
    return setup.properties();
  }

  /** A test may expect its fixtures in the machine's own temporary directory. */
  @Override
  protected JvmSetup jvmSetup() {
    return new JvmSetup(Optional.of(runner), /* keepsMachineTemp= */ true, /* isJdkTool= */ false);
  }

  @Override
  public Optional<RunComparison> verdictsComparedWith(Path storedLog, Layout layout)
      throws IOException {
    if (reports.isEmpty()) {
      return Optional.empty();
    }
    TestOutcomes stored =
        reports.get().inStored(CommandLog.outputIn(storedLog, layout.workspace()));
    return Optional.of(run -> stored.differencesTo(reports.get().ofThisRun()));
  }

  @Override
  public Remedies remedies(StepId id) {
    return new Remedies(
        super.remedies(id).toAlwaysRun(),
        "Otherwise, move the tests that need it to an execution of their own, so that the others are cached",
        false);
  }

  @Override
  protected SortedMap<String, String> outline() {
    return setup.outline();
  }

  @Override
  public Miss explain(KeyedStep keyed, Miss miss) {
    List<Reason> reasons =
        miss.reasons().stream()
            .map(reason -> JarPart.withNameOfJar(reason, setup.classpath(), keyed.layout()))
            .map(TestWork::reworded)
            .toList();
    if (miss.earlier().isPresent()) {
      reasons =
          new SetupOutline(setup.outline())
              .explain(reasons, miss.earlier().get().exemptions().outline());
    }
    Miss explained = StampAdvice.explain(keyed, new Miss(reasons, miss.earlier()));
    explained.advice().ifPresent(advised);
    return explained;
  }

  private static Reason reworded(Reason reason) {
    String plainer =
        reason.kind() == Reason.Kind.SETTINGS_CHANGED ? WHEN_CHANGED.get(reason.name()) : null;
    return plainer == null ? reason : reason.worded(plainer);
  }

  /** Surefire's own lines read the same on a hit. */
  @Override
  public Optional<String> remarkOnHits(Optional<String> share, String origin) {
    return Optional.of(
        "The tests did not run%s; their result is from %s."
            .formatted(share.map(" in %s JVMs"::formatted).orElse(""), origin));
  }
}
