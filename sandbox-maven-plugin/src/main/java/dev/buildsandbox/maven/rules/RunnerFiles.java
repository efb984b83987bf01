package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.replay.WorkspaceRecorder;
import dev.buildsandbox.core.replay.WorkspaceRule;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * Leaves out what a test runner has written in earlier builds: the reports that it replaces, as
 * TestNG does, and the times by which Surefire orders tests. A report that names the checkout
 * serves another checkout too.
 */
public final class RunnerFiles implements WorkspaceRule {
  private static final Pattern STATISTICS = Pattern.compile("\\.surefire-\\p{XDigit}+");

  private final Optional<Path> reportsDirectory;

  RunnerFiles(Optional<Path> reportsDirectory, Layout layout) {
    // Tests may well keep files of their own in any other place.
    this.reportsDirectory =
        reportsDirectory.filter(
            directory ->
                directory.startsWith(layout.buildDirectory())
                    && !directory.equals(layout.buildDirectory()));
  }

  @Override
  public String name() {
    return "runner-files";
  }

  @Override
  public String unsoundIf() {
    return "A test depends on whether an earlier report is there, or on its place in a `balanced` or `failedfirst` order. Or a later step follows a path in a restored report.";
  }

  @Override
  public boolean ignores(Path path) {
    String name = Directories.nameOf(path);
    return name.startsWith(".surefire-") && STATISTICS.matcher(name).matches();
  }

  /** Surefire writes into it while the JVM runs. */
  @Override
  public boolean ignoresTimeOf(Path path) {
    return reportsDirectory.filter(path::equals).isPresent();
  }

  @Override
  public boolean isReport(Path output) {
    return reportsDirectory.filter(output::startsWith).isPresent();
  }

  @Override
  public boolean apply(WorkspaceRecorder run) throws IOException {
    String top =
        reportsDirectory.map(run.accesses().workspaceFiles().layout()::nameOf).orElse(null);
    if (top == null) {
      return false;
    }
    SortedSet<String> replaced = new TreeSet<>();
    for (String name : run.changes().outputs.subMap(top + "/", top + "0").keySet()) {
      PathAccess access = run.accesses().all().get(name);
      if (access != null && !access.triedToRead() && !access.wasEditedInPlace()) {
        RelativePaths.addWithAncestors(name, replaced);
      }
    }
    return run.leftovers().addReplaced(replaced.subSet(top + "/", top + "0"));
  }
}
