package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.PathAccess;
import java.nio.file.Path;
import java.util.regex.Pattern;

/**
 * Ignores the files in which Maven notes when and from where it has downloaded an artifact. They
 * differ on every machine.
 */
public final class ResolverRecords implements KeyRule {
  private static final Pattern RECORD =
      Pattern.compile(
          "_remote\\.repositories|_maven\\.repositories|resolver-status\\.properties|.*\\.lastUpdated");

  private final Path repository;

  ResolverRecords(Layout layout) {
    this.repository = Directories.real(layout.localRepository());
  }

  @Override
  public String name() {
    return "resolver-records";
  }

  @Override
  public String unsoundIf() {
    return "A plain build would refuse a file in the local repository, because it came from a repository that the build no longer names.";
  }

  @Override
  public boolean isScratch(PathAccess access) {
    Path path = access.path();
    return path.startsWith(repository)
        && (RECORD.matcher(Directories.nameOf(path)).matches()
            || path.startsWith(repository.resolve(".locks")));
  }
}
