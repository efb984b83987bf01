package dev.buildsandbox.maven.surefire.rules;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.JarContent;
import dev.buildsandbox.core.key.KeyRule;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Counts a jar of the same build by the names and contents of its entries. Unpacking every library
 * too would take seconds.
 */
public final class RebuiltJars implements KeyRule {
  private final TestClasspath classpath;

  RebuiltJars(TestClasspath classpath) {
    this.classpath = classpath;
  }

  @Override
  public String name() {
    return "rebuilt-jars";
  }

  @Override
  public String unsoundIf() {
    return "A test checks the jar's checksum, or the times or the order of its entries.";
  }

  @Override
  public Optional<Digest> digestOf(String name, Path path, FileStatus status, DigestIndex index)
      throws IOException {
    return classpath.hasRebuiltJar(name, path)
        ? JarContent.of(name, path, status, index)
        : Optional.empty();
  }
}
