package dev.buildsandbox.core.inspect;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.engine.Plan;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.isolation.LevelChoice;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.step.EmbeddedPaths;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Option;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.trace.Exit;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * One run of a step on a copy of the workspace.
 *
 * @param state the directories below the build directory in which it carried on from an earlier run
 * @param withSandboxPath a text that it wrote, and that holds the path of the copy
 * @param wroteThePath whether a text that it wrote holds the value of the PATH
 */
record Trial(
    Resolution resolved,
    Exit exit,
    FileUse use,
    Set<Path> state,
    Optional<String> withSandboxPath,
    boolean wroteThePath) {
  private static final int HEAD_BYTES = 256 * 1024;
  private static final int MAX_SUSPECTS = 2000;

  /**
   * A tool that finds its earlier state skips work, or refuses it for its paths, so that is left
   * out in a second run.
   */
  static Trial of(StepContext context) throws IOException {
    Trial first = without(context, Set.of(), Set.of());
    if (first.state.isEmpty()) {
      return withoutEarlierOutputs(context, first, Set.of());
    }
    Layout layout = context.layout();
    context
        .console()
        .info(
            "trying again without what an earlier run left in "
                + Words.some(
                    first.state.stream().map(path -> layout.typed(layout.nameOf(path))).toList(),
                    3));
    Trial second = without(context, first.state, Set.of());
    return second.exit.failure().isEmpty() || first.exit.failure().isPresent()
        ? withoutEarlierOutputs(context, second, first.state)
        : first;
  }

  /**
   * A tool may read its earlier output, and leave an equal one alone. It is one if the tool makes
   * it when it is missing.
   */
  private static Trial withoutEarlierOutputs(StepContext context, Trial trial, Set<Path> leftOut)
      throws IOException {
    Layout layout = context.layout();
    FileUse use = trial.use;
    Set<String> products = new RunMemory(context.memory()).products();
    SortedSet<String> suspects = new TreeSet<>();
    for (String name : use.read()) {
      String parent = RelativePaths.parentOf(name);
      if (!use.isDirectory(name)
          && !use.written().contains(name)
          && !Sandbox.isBelowAny(
              layout.workspace().resolve(name), context.step().invocation().classpath())
          && (products.contains(name)
              || (use.provided().contains(parent)
                  && !layout.module().startsWith(layout.workspace().resolve(parent)))
              || (use.written().isEmpty() && layout.isInBuildDirectory(name)))) {
        suspects.add(name);
      }
    }
    if (suspects.isEmpty() || suspects.size() > MAX_SUSPECTS || trial.exit.failure().isPresent()) {
      return trial;
    }
    context
        .console()
        .info(
            "trying again without what may be its earlier outputs: "
                + Words.some(suspects.stream().map(layout::typed).toList(), 3));
    Trial again = without(context, leftOut, suspects);
    if (again.exit.failure().isEmpty()
        && suspects.retainAll(again.use.written())
        && !suspects.isEmpty()) {
      again = without(context, leftOut, suspects);
    }
    return again.exit.failure().isEmpty() && !suspects.isEmpty() ? again : trial;
  }

  private static Trial without(StepContext context, Set<Path> directories, Set<String> files)
      throws IOException {
    Set<Path> leftOut = new HashSet<>(directories);
    files.forEach(name -> leftOut.add(context.layout().workspace().resolve(name)));
    StepContext copy = WorkspaceCopy.of(context, Base.INHERIT, leftOut);
    Step step = copy.step();
    // A namespace's /sandbox occurs in texts by chance, and the workspace's own path does not.
    if (LevelChoice.choose(step, context.settings(), context.machine(), context.console())
        .hasOwnRoot()) {
      copy = copy.with(step.with(step.confinement().with(Option.KEEP_PATHS)));
    }
    try (Plan plan = Plan.local(copy);
        RunContext run = plan.openThrowawayRun()) {
      Sandbox sandbox = run.sandbox().prepare(Sandbox.Use.STEP);
      NavigableMap<String, FileStatus> existing = FileUse.before(sandbox);
      Exit exit =
          WorkspaceCopy.commandOf(copy)
              .commandIn(run, run.sandbox(), sandbox)
              .run(TracerOptions.NONE, Set.of());
      FileUse use = FileUse.after(sandbox, existing, exit.trace());
      Optional<String> withSandboxPath = Optional.empty();
      boolean wroteThePath = false;
      String path = plan.resolved().environment().textOf("PATH");
      for (String name : use.written()) {
        String text = textOf(sandbox.root().resolve(name));
        wroteThePath |= text.contains(path);
        if (withSandboxPath.isEmpty()
            && !context.step().confinement().has(Option.KEEP_PATHS)
            && holds(text, sandbox.seenRoot())) {
          withSandboxPath = Optional.of(name);
        }
      }
      return new Trial(
          plan.resolved(),
          exit,
          use,
          stateIn(context.step(), use, exit.failure().isPresent()),
          withSandboxPath,
          wroteThePath);
    }
  }

  private static Set<Path> stateIn(Step step, FileUse use, boolean failed) throws IOException {
    Layout layout = step.layout();
    Set<Path> state = new TreeSet<>();
    for (String name : use.read()) {
      Path file = layout.workspace().resolve(name);
      Path directory = Directories.parentOf(file);
      String parent = RelativePaths.parentOf(name);
      boolean mayBeState =
          layout.isInBuildDirectory(parent)
              && !directory.equals(layout.buildDirectory())
              && !Sandbox.isBelowAny(file, step.invocation().classpath());
      boolean wroteThere = !use.written().subSet(parent + "/", parent + "0").isEmpty();
      if (mayBeState
          && (use.written().contains(name)
              || ((failed || wroteThere) && holds(textOf(file), layout.workspace())))) {
        state.add(directory);
      }
    }
    return state;
  }

  /** Reads the start of a file. Empty for anything but a text. */
  private static String textOf(Path file) throws IOException {
    if (!Files.isRegularFile(file, NOFOLLOW_LINKS) || !Files.isReadable(file)) {
      return "";
    }
    String head = Octets.startOf(file, HEAD_BYTES);
    return head.indexOf('\0') < 0 ? head : "";
  }

  private static boolean holds(String text, Path root) {
    return !EmbeddedPaths.startingWith(text, Value.of(root.toString()).octets()).isEmpty();
  }
}
