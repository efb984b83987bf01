package dev.buildsandbox.core.isolation;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.FreeSpace;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.Kernels;
import dev.buildsandbox.core.trace.LauncherReport;
import dev.buildsandbox.core.trace.Ledger;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds out whether something works by running a trivial command with it, and adds what else it
 * learns to the facts.
 */
final class Probe {

  static final String LANDLOCK_VERSION = "LANDLOCK_VERSION";
  private static final long TIMEOUT_MILLIS = 30_000;

  private static final String HIDDEN = "hidden";
  private static final Subject SHELL =
      (sandbox, helpers) ->
          List.of(
              "/bin/sh",
              "-c",
              sandbox.level().isEnforced() ? "! (: <\"$0\") 2>/dev/null" : "test \"$READ\" = yes",
              sandbox.workspace().resolve(HIDDEN).toString());

  /**
   * A command that prints nothing and succeeds. It gets the variables READ, which is "yes", and
   * UNREAD.
   */
  interface Subject {
    List<String> commandIn(Sandbox sandbox, NativeHelpers helpers) throws IOException;

    /** What is wrong with a run that has succeeded. */
    default Optional<String> judge(Sandbox sandbox, VariableUsage variables) throws IOException {
      return Optional.empty();
    }
  }

  /** Returns what went wrong. */
  interface Experiment {
    Optional<String> runBelow(Path top) throws IOException;
  }

  private final NativeHelpers helpers;
  private final SandboxHome home;
  private final Map<String, String> facts;

  Probe(NativeHelpers helpers, SandboxHome home, Map<String, String> facts) {
    this.helpers = helpers;
    this.home = home;
    this.facts = facts;
  }

  /** Returns what went wrong. */
  Optional<String> run(Isolation isolation, Launcher.Wrapper wrapper, Set<Launch.Watch> watched)
      throws IOException {
    return inScratch(home, top -> runBelow(top, SHELL, isolation, wrapper, watched));
  }

  /** Runs another command than the trivial one, with its variables observed. */
  Optional<String> run(Subject subject, Isolation isolation) throws IOException {
    return inScratch(
        home,
        top ->
            runBelow(
                top, subject, isolation, Launcher.Wrapper.NONE, Set.of(Launch.Watch.VARIABLES)));
  }

  /** Gives the experiment the path of a directory that it has to delete. */
  static Optional<String> inScratch(SandboxHome home, Experiment experiment) throws IOException {
    if (!FreeSpace.needsSpareDirectory(home.sandboxes())) {
      try {
        if (!Files.isDirectory(home.sandboxes())) {
          Directories.createPrivate(home.sandboxes());
        }
        return experiment.runBelow(AtomicFiles.temporaryIn(home.sandboxes()));
      } catch (IOException e) {
        // A disk can have bytes to spare, and yet take no more files.
      }
    }
    return experiment.runBelow(FreeSpace.spare());
  }

  private Optional<String> runBelow(
      Path top,
      Subject subject,
      Isolation isolation,
      Launcher.Wrapper wrapper,
      Set<Launch.Watch> watched)
      throws IOException {
    SandboxDirectory directory = new SandboxDirectory(top.resolve("probe"));
    try {
      directory.prepareRun();
      // If the launcher failed to create them, that would look like a fault of the machine.
      Files.createFile(directory.report());
      Files.createFile(directory.trace());
      Files.createDirectory(directory.work());
      Path workspace = Files.createDirectory(directory.base().resolve("workspace"));
      Files.createFile(workspace.resolve(HIDDEN));
      Sandbox sandbox =
          new Sandbox(
              isolation,
              directory,
              workspace,
              Confinement.DEFAULT,
              List.of(),
              List.of(),
              null,
              Sandbox.Use.STEP);
      SortedMap<String, Value> variables =
          new TreeMap<>(Map.of("READ", Value.of("yes"), "UNREAD", Value.of("no")));
      ProcessSpec invocation =
          new ProcessSpec(
              subject.commandIn(sandbox, helpers).stream().map(Value::of).toList(),
              variables,
              sandbox.seenRoot());
      ByteArrayOutputStream output = new ByteArrayOutputStream();
      try {
        Launch.of(sandbox, invocation, home, helpers, wrapper, watched, Launch.Attachment.NONE)
            .start(output, output)
            .await(TIMEOUT_MILLIS);
      } catch (IOException e) {
        return Optional.of(SandboxException.describe(e));
      }
      LauncherReport report = LauncherReport.read(directory.report());
      if (report != null && report.landlockVersion() > 0) {
        facts.put(LANDLOCK_VERSION, Long.toString(report.landlockVersion()));
      }
      Optional<String> problem =
          judge(report, output.toString(UTF_8).strip(), watched.contains(Launch.Watch.VARIABLES));
      if (problem.isEmpty() && report != null) {
        problem = subject.judge(sandbox, usageIn(report));
      }
      return problem.isEmpty() && report != null && watched.contains(Launch.Watch.FILES)
          ? FileTrace.of(report, directory.trace())
              .blindSpot()
              .map(gap -> Kernels.explain(gap, Octets.ofKernelFile("/proc/version")))
          : problem;
    } finally {
      Directories.delete(top);
    }
  }

  private static Optional<String> judge(
      @Nullable LauncherReport report, String output, boolean observed) {
    String breakdown = report == null ? null : report.breakdown();
    if (breakdown != null) {
      return Optional.of(breakdown);
    }
    if (report == null || report.exitCode() != 0 || !output.isEmpty()) {
      return Optional.of(output.isEmpty() ? "a trivial command failed" : output.replace('\n', ' '));
    }
    if (!observed) {
      return Optional.empty();
    }

    // A static or musl shell says nothing of other programs, each of which is judged as it runs.
    return usageIn(report).evidenceFor("READ") == Evidence.UNREAD
        ? Optional.of("a read of a variable went unnoticed")
        : Optional.empty();
  }

  private static VariableUsage usageIn(LauncherReport report) {
    return Ledger.of(report, Set.of("READ", "UNREAD"), Path.of("/")).usage();
  }
}
