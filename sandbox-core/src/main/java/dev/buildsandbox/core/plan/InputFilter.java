package dev.buildsandbox.core.plan;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.action.Declarations;
import dev.buildsandbox.core.action.Layout;
import dev.buildsandbox.core.action.Output;
import dev.buildsandbox.core.storage.SandboxHome;
import dev.buildsandbox.core.tree.DigestIndex;
import dev.buildsandbox.core.tree.Entry;
import dev.buildsandbox.core.tree.FileStatus;
import dev.buildsandbox.core.tree.PathPattern;
import dev.buildsandbox.core.tree.RelativePaths;
import dev.buildsandbox.core.workspace.Ownership;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;

/** Keeps state, build directories and an action's own outputs out of its inputs. */
final class InputFilter {
  private final Layout layout;
  private final SandboxHome home;
  private final Ownership ownership;
  private final Declarations declarations;
  private final Set<String> leftOut = new HashSet<>();
  private final Set<String> outputDirectories = new HashSet<>();

  /** Outputs that somebody has edited and then listed as inputs, to keep them. */
  private final Set<String> reclaimed = new HashSet<>();

  InputFilter(Job job, Ownership ownership, DigestIndex index) throws IOException {
    this.layout = job.layout();
    this.home = job.host().home();
    this.ownership = ownership;
    this.declarations = job.action().declarations();
    for (Output output : declarations.outputs()) {
      RelativePaths.addWithAncestors(output.path(), outputDirectories);
    }
    for (PathPattern input : declarations.inputs()) {
      String name = layout.nameOf(input.base());
      FileStatus status =
          input.isLiteral() && ownership.ownsFile(name) ? FileStatus.of(input.base()) : null;
      if (status != null
          && status.isFile()
          && !ownership.owns(Entry.file(name, index.digest(name, input.base(), status), status))) {
        reclaimed.add(name);
      }
    }
  }

  Set<String> leftOut() {
    return Set.copyOf(leftOut);
  }

  boolean skipsDirectory(Path directory) {
    return directory.endsWith(Layout.STATE)
        || directory.equals(home.root())
        || directory.equals(home.scratch())
        || directory.equals(layout.localRepository())
        || layout.isBuildDirectory().test(directory);
  }

  boolean omits(String name) {
    if (ownership.paths().contains(name) || outputDirectories.contains(name)) {
      if (Files.isDirectory(layout.workspace().resolve(name), NOFOLLOW_LINKS)) {
        return true;
      }
      boolean own =
          ownership.ownsFile(name)
              && !reclaimed.contains(name)
              && declarations.outputHolding(name) != null;
      if (own) {
        leftOut.add(name);
      }
      return own;
    }
    return layout.isReserved(name) && !RelativePaths.isAtOrBelow(name, ".git");
  }
}
