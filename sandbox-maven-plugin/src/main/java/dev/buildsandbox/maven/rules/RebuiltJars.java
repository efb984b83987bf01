package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.JarContent;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.function.BiPredicate;

/**
 * Counts a jar of the same build by the names and contents of its entries. Unpacking every library
 * too would take seconds.
 */
public final class RebuiltJars implements KeyRule {
  private final BiPredicate<String, Path> isRebuilt;

  RebuiltJars(TestClasspath classpath) {
    this(classpath::hasRebuiltJar);
  }

  private RebuiltJars(BiPredicate<String, Path> isRebuilt) {
    this.isRebuilt = isRebuilt;
  }

  /** For a tool that takes every jar for a part of its class path. */
  public static RebuiltJars anywhere(Layout layout) {
    return new RebuiltJars((name, path) -> TestClasspath.isRebuiltJar(path, layout));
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
    return isRebuilt.test(name, path) ? JarContent.of(name, path, status, index) : Optional.empty();
  }
}
