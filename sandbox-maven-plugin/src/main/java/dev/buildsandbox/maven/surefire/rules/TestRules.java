package dev.buildsandbox.maven.surefire.rules;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.rules.MachineFacts;
import dev.buildsandbox.core.rules.OwnResults;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.maven.stamps.Stamps;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** The rules that a JVM gets if it runs tests. */
public final class TestRules {
  private TestRules() {}

  /** The entries of the class path are free of links. */
  public static List<KeyRule> of(
      List<KeyRule> usual,
      List<Path> entries,
      Stamps stamps,
      Step step,
      LogicalEnvironment environment) {
    TestClasspath classpath = new TestClasspath(entries, step.layout());
    List<KeyRule> rules =
        new ArrayList<>(
            List.of(
                new TestLibraries(classpath),
                new IgnoredStamps(stamps, classpath),
                new RebuiltJars(classpath),
                new ClasspathTimes(classpath),
                new OwnHostName(),
                new OwnServers(),
                new AttachListing(),
                new RandomTempNames(
                    step.layout().workspace(), step.invocation().arguments(), environment),
                new PropertyLookups(),
                new MachineFactsInTests(classpath)));
    for (KeyRule rule : usual) {
      // A test that finds what its last run left may well fail, and its code is on the class path.
      if (!(rule instanceof OwnResults || rule instanceof MachineFacts)) {
        rules.add(rule);
      }
    }
    return rules;
  }
}
