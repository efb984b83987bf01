package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.rules.RelocatedReports;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.maven.adapter.SourceOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * The rules for the compiler and for checkers. The entries of each class path are free of links.
 */
public final class ToolRules {
  private ToolRules() {}

  /** For javac inside Maven. The jars of the class path count by what it reads. */
  public static List<KeyRule> ofCompiler(
      List<Path> entries,
      ReadEntries.Packages packages,
      Step step,
      LogicalEnvironment environment) {
    Layout layout = step.layout();
    TestClasspath classpath = new TestClasspath(entries, layout);
    return List.of(
        new ReadEntries(entries, packages, layout),
        RebuiltJars.anywhere(layout),
        new ListedClasses(classpath, step.invocation().workingDirectory()),
        new ClasspathTimes(classpath),
        new SourceOrder(),
        new ProjectName(layout.workspace()),
        new RandomTempNames(layout.workspace(), List.of(), environment));
  }

  /** For javac or Javadoc in a process of its own, with the jars that its arguments name. */
  public static List<KeyRule> ofJdkTool(List<Path> jars, Layout layout) {
    return List.of(
        new ReadEntries(jars, jar -> Optional.empty(), layout),
        RebuiltJars.anywhere(layout),
        new SourceOrder(),
        new ProjectName(layout.workspace()));
  }

  public static List<KeyRule> ofForkedChecker(Layout layout) {
    return List.of(
        new RelocatedReports(layout),
        RebuiltJars.anywhere(layout),
        ClasspathTimes.ofOwnClasses(layout),
        new ProjectName(layout.workspace()));
  }

  /** For a whole Mojo. */
  public static List<KeyRule> ofMojo(Step step, LogicalEnvironment environment) {
    Layout layout = step.layout();
    return List.of(
        new RelocatedReports(layout),
        new ResolverRecords(layout),
        new GitFiles(layout),
        ClasspathTimes.ofOwnClasses(layout),
        new OverwrittenOutputs(),
        new ProjectName(layout.workspace()),
        new RandomTempNames(layout.workspace(), List.of(), environment));
  }
}
