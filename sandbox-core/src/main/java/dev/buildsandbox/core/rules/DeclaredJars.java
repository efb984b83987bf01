package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.JarContent;
import dev.buildsandbox.core.key.KeyRule;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;

/**
 * Counts a jar on a declared step's class path by the names and contents of its entries, which a
 * rebuild does not change.
 */
public final class DeclaredJars implements KeyRule {

  @Override
  public String name() {
    return "declared-jars";
  }

  @Override
  public String unsoundIf() {
    return "The step uses the jar's checksum, or the times or the order of its entries.";
  }

  @Override
  public Optional<Digest> digestOfDeclaredJar(
      String name, Path path, FileStatus status, DigestIndex index) throws IOException {
    return JarContent.of(name, path, status, index);
  }
}
