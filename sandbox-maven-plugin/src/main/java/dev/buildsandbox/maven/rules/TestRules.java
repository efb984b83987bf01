package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.rules.MachineFacts;
import dev.buildsandbox.core.rules.OwnResults;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.maven.stamps.Stamps;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** The rules that a JVM gets if it runs tests. */
public final class TestRules {
  private TestRules() {}

  /** The entries of the class path and the directory are free of links. */
  public static List<KeyRule> of(
      List<KeyRule> usual,
      List<Path> entries,
      Optional<Path> reportsDirectory,
      Settings settings,
      Step step,
      LogicalEnvironment environment) {
    TestClasspath classpath = new TestClasspath(entries, step.layout());
    Stamps stamps = Stamps.of(settings, step.id());
    List<KeyRule> rules =
        new ArrayList<>(
            settings.words(Setting.WHOLE_JARS).stream().anyMatch(step.id()::isCalled)
                ? List.of(new IgnoredStamps(stamps, new TestClasspath(List.of(), step.layout())))
                : List.of(
                    new UsedEntries(classpath, stamps),
                    new IgnoredStamps(stamps, classpath),
                    new RebuiltJars(classpath)));
    Collections.addAll(
        rules,
        new GeneratedPaths(step.layout(), stamps),
        new JarPositions(classpath),
        new JdkPlace(),
        new TestLibraries(classpath),
        new ClasspathTimes(classpath),
        new AppendedLogs(),
        new RunnerFiles(reportsDirectory, step.layout()),
        new OverwrittenOutputs(),
        new ProjectName(step.layout().workspace()),
        new SharedClasses(),
        new OwnHostName(),
        new OwnServers(),
        new AttachListing(),
        new RandomTempNames(step.layout().workspace(), step.invocation().arguments(), environment),
        new PropertyLookups(),
        new ToolOptions(),
        new MachineFactsInTests(classpath));
    for (KeyRule rule : usual) {
      // A test that finds what its last run left may well fail, and its code is on the class path.
      if (!(rule instanceof OwnResults || rule instanceof MachineFacts)) {
        rules.add(rule);
      }
    }
    return rules;
  }
}
