package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.inspect.Report;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.apache.commons.io.function.IORunnable;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;

/** Writes the report into the build directory of the top module. */
public final class BuildReport {
  private BuildReport() {}

  /** Has it written after the last module, if {@code sandbox.report} asks for that. */
  public static void writeAtEndIfAsked(MavenSession session, Settings settings, Reporter reporter) {
    if (settings.flag(Setting.ENABLED) && settings.flag(Setting.REPORT)) {
      writeAtEnd(
          session,
          reporter,
          () -> {
            if (isABuild(session)) {
              write(session, ofThisBuild(session, reporter), reporter);
            }
          });
    }
  }

  /** Trouble with the report does not fail a build. */
  public static void writeAtEnd(MavenSession session, Reporter reporter, IORunnable writing) {
    SessionEnd.then(
        session,
        "report",
        () -> {
          try {
            writing.run();
          } catch (IOException e) {
            reporter.warn(
                "the sandbox report could not be written: " + SandboxException.messageOf(e));
          }
        });
  }

  public static void write(MavenSession session, List<Manifest> manifests, Reporter reporter)
      throws IOException {
    BuildState state = new BuildState(session);
    Map<String, List<StepRow>> rows =
        state.results().stream().collect(Collectors.groupingBy(StepRow::step));
    List<Manifest> timed =
        manifests.stream()
            .map(manifest -> withTimesOf(rows.getOrDefault(manifest.step(), List.of()), manifest))
            .toList();
    MavenProject top =
        requireNonNullElse(session.getTopLevelProject(), session.getProjects().get(0));
    Path page =
        new Report(top.getName(), timed, state.uncached())
            .write(BuildModule.buildDirectoryOf(top).resolve(Layout.REPORT));
    Directories.hideFromScans(Directories.parentOf(page));
    reporter.info("The report of " + Words.count(manifests.size(), "step") + " is " + page);
  }

  /** Empty if the step has none, or after a warning if that cannot be read. */
  public static Optional<Manifest> read(Path manifest, Reporter reporter) {
    try {
      return Files.exists(manifest) ? Optional.of(ManifestFiles.read(manifest)) : Optional.empty();
    } catch (SandboxException e) {
      reporter.warn(SandboxException.messageOf(e));
      return Optional.empty();
    }
  }

  /**
   * After mvn clean there is to be no build directory, and a goal such as doctor leaves the last
   * report alone.
   */
  private static boolean isABuild(MavenSession session) {
    List<String> goals = session.getGoals();
    return goals.isEmpty()
        || (!goals.get(goals.size() - 1).matches("(.*[:-])?clean")
            && (!new BuildState(session).results().isEmpty()
                || goals.stream().anyMatch(goal -> !goal.contains(":"))));
  }

  /** The modules that a failed build did not reach still have the manifests of an earlier one. */
  private static List<Manifest> ofThisBuild(MavenSession session, Reporter reporter) {
    Map<String, Path> directories = new HashMap<>();
    session
        .getProjects()
        .forEach(
            project ->
                directories.put(
                    BuildModule.idOf(project, "").module(), BuildModule.buildDirectoryOf(project)));
    return new BuildState(session)
        .results().stream()
            .map(StepRow::id)
            .distinct()
            .filter(id -> directories.containsKey(id.module()))
            .flatMap(
                id ->
                    read(id.manifestIn(requireNonNull(directories.get(id.module()))), reporter)
                        .stream())
            .toList();
  }

  private static Manifest withTimesOf(List<StepRow> passes, Manifest manifest) {
    return passes.isEmpty()
        ? manifest
        : manifest.withTimes(
            passes.stream().mapToLong(StepRow::millis).sum(),
            passes.stream().mapToLong(StepRow::savedMillis).sum());
  }
}
