package dev.buildsandbox.core.inspect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.declare.Action;
import dev.buildsandbox.core.declare.EmbeddedPaths;
import dev.buildsandbox.core.declare.Layout;
import dev.buildsandbox.core.engine.ActionContext;
import dev.buildsandbox.core.engine.Plan;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.process.Exit;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.SandboxLifecycle;
import dev.buildsandbox.core.tree.FileStatus;
import dev.buildsandbox.core.tree.RelativePaths;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/**
 * One run of an action on a copy of the workspace.
 *
 * @param state the directories below the build directory in which it carried on from an earlier run
 * @param withSandboxPath a text that it wrote, and that holds the path of the copy
 */
record Trial(
    Resolution resolved,
    Exit exit,
    FileUse use,
    Set<Path> state,
    Optional<String> withSandboxPath) {
  private static final int HEAD_BYTES = 256 * 1024;

  /**
   * A tool that finds its earlier state skips work, or refuses it for its paths, so that is left
   * out in a second run.
   */
  static Trial of(ActionContext job) throws IOException {
    Trial first = without(job, Set.of());
    if (first.state.isEmpty()) {
      return first;
    }
    Layout layout = job.layout();
    job.console()
        .info(
            "trying again without what an earlier run left in "
                + Words.some(
                    first.state.stream().map(path -> layout.typed(layout.nameOf(path))).toList(),
                    3));
    Trial second = without(job, first.state);
    return second.exit.failure().isEmpty() || first.exit.failure().isPresent() ? second : first;
  }

  private static Trial without(ActionContext job, Set<Path> leftOut) throws IOException {
    try (Plan plan = Plan.local(job.with(WorkspaceCopy.of(job.action(), Base.INHERIT, leftOut)));
        SandboxLifecycle lifecycle = plan.throwawaySandbox()) {
      Sandbox sandbox = lifecycle.prepare(Sandbox.Use.ACTION);
      NavigableMap<String, FileStatus> existing = FileUse.before(sandbox);
      Exit exit = lifecycle.command(sandbox).run();
      FileUse use = FileUse.after(sandbox, existing, exit.trace());
      Optional<String> withSandboxPath = Optional.empty();
      for (String name :
          sandbox.seenRoot().equals(sandbox.workspace()) ? Set.<String>of() : use.written()) {
        if (withSandboxPath.isEmpty()
            && isTextThatHolds(sandbox.root().resolve(name), sandbox.seenRoot())) {
          withSandboxPath = Optional.of(name);
        }
      }
      return new Trial(
          plan.resolved(),
          exit,
          use,
          stateIn(job.action(), use, exit.failure().isPresent()),
          withSandboxPath);
    }
  }

  private static Set<Path> stateIn(Action action, FileUse use, boolean failed) throws IOException {
    Layout layout = action.layout();
    Set<Path> state = new TreeSet<>();
    for (String name : use.read()) {
      Path file = layout.workspace().resolve(name);
      Path directory = Directories.parentOf(file);
      String parent = RelativePaths.parentOf(name);
      boolean mayBeState =
          layout.isInBuildDirectory(parent)
              && !directory.equals(layout.buildDirectory())
              && !Sandbox.isBelowAny(file, action.command().classpath());
      boolean wroteThere = !use.written().subSet(parent + "/", parent + "0").isEmpty();
      if (mayBeState
          && (use.written().contains(name)
              || ((failed || wroteThere) && isTextThatHolds(file, layout.workspace())))) {
        state.add(directory);
      }
    }
    return state;
  }

  private static boolean isTextThatHolds(Path file, Path root) throws IOException {
    if (!Files.isRegularFile(file, NOFOLLOW_LINKS) || !Files.isReadable(file)) {
      return false;
    }
    try (InputStream in = Files.newInputStream(file)) {
      String head = new String(in.readNBytes(HEAD_BYTES), ISO_8859_1);
      return head.indexOf('\0') < 0
          && !EmbeddedPaths.replace(head, Map.of(Value.of(root.toString()).octets(), ""))
              .equals(head);
    }
  }
}
