package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.step.Layout;
import java.nio.file.Path;
import java.util.stream.Stream;

/**
 * Ignores the times of the files on the class path of tests, which the build writes again whenever
 * it sees fit.
 */
public final class ClasspathTimes implements KeyRule {
  private final TestClasspath classpath;

  ClasspathTimes(TestClasspath classpath) {
    this.classpath = classpath;
  }

  /** For a checker that goes through the module's classes and resources. */
  public static ClasspathTimes ofOwnClasses(Layout layout) {
    return new ClasspathTimes(
        new TestClasspath(
            Stream.of("classes", "test-classes").map(layout.buildDirectory()::resolve).toList(),
            layout));
  }

  @Override
  public String name() {
    return "classpath-times";
  }

  @Override
  public String unsoundIf() {
    return "A test depends on the time of a class or a resource.";
  }

  @Override
  public boolean ignoresTimeOf(Path path) {
    return classpath.holds(path);
  }

  @Override
  public TracerOptions adjust(TracerOptions options) {
    return options.withClassDirectories(classpath.directories());
  }
}
