package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.key.GivenProperties;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.Miss;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.maven.stamps.StampAdvice;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * Made-up work with the rules of a JVM that runs tests. Its class path has a directory, a jar of
 * the build and a library.
 */
final class MadeUpTests extends MadeUpWork {
  static final String CLASSES = "classes";
  static final String REPORTS = "target/reports";
  static final String OWN_JAR = "lib/own.jar";
  static final String LIBRARY = "../user/.m2/repository/lib/1/lib-1.jar";

  final GivenProperties properties = new GivenProperties(new TreeMap<>(), new TreeSet<>());

  String ownJar = OWN_JAR;

  MadeUpTests(Script script) {
    super(script);
  }

  static Project of(Path temp, Script script) {
    return new MadeUpTests(script).in(new Project(temp));
  }

  static Path libraryOf(Path checkout) {
    return checkout.resolve(LIBRARY).normalize();
  }

  @Override
  public List<KeyRule> rules(
      List<KeyRule> usual, Step action, LogicalEnvironment environment, Settings settings) {
    Path root = action.layout().workspace();
    return TestRules.of(
        usual,
        List.of(root.resolve(CLASSES), root.resolve(ownJar), libraryOf(root)),
        Optional.of(root.resolve(REPORTS)),
        settings,
        action,
        environment);
  }

  /** In place of the JVM's launcher. */
  @Override
  public Program findProgram(
      Step action,
      RunSetup setup,
      Placement placement,
      LogicalEnvironment environment,
      Settings settings) {
    return new Program(null, action.layout().workspace().resolveSibling("jdk"), List.of());
  }

  @Override
  public Miss explain(KeyedStep keyed, Miss miss) {
    return StampAdvice.explain(keyed, miss);
  }

  @Override
  public Step complete(Step step) {
    return JdkPlace.addTo(step);
  }

  @Override
  public GivenProperties properties() {
    return properties;
  }
}
