package dev.buildsandbox.maven.surefire.rules;

import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.process.TracerOptions;
import java.nio.file.Path;

/**
 * Ignores the times of the files on the class path of tests, which the build writes again whenever
 * it sees fit.
 */
public final class ClasspathTimes implements KeyRule {
  private final TestClasspath classpath;

  ClasspathTimes(TestClasspath classpath) {
    this.classpath = classpath;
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
