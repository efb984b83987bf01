package dev.buildsandbox.maven.fork;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.fork.LastStart;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.project.AdoptedStep;
import dev.buildsandbox.maven.project.BuildModule;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;

/** One process of another plugin's execution. */
public record ForkedStep(MavenProject project, StepId id, Adapter adapter) implements AdoptedStep {
  /**
   * Lists the processes that the settings cover. An execution that has not run is taken to have one
   * process.
   */
  public static List<ForkedStep> in(
      MavenSession session, Collection<MavenProject> projects, Reporter reporter)
      throws IOException {
    List<ForkedStep> all = new ArrayList<>();
    for (MavenProject project : projects) {
      Settings settings = BuildModule.of(session, project, reporter).settings();
      for (ForkedExecution execution : ForkedExecution.in(project, settings)) {
        if (execution.isCovered(settings)) {
          List<ForkedStep> recorded = execution.recorded();
          all.addAll(
              recorded.isEmpty()
                  ? List.of(new ForkedStep(project, execution.id(), execution.known().adapter()))
                  : recorded);
        }
      }
    }
    return all;
  }

  @Override
  public Optional<StepContext> lastStart(MavenSession session, Console console) throws IOException {
    BuildModule module = BuildModule.of(session, project, console);
    return LastStart.read(
        id,
        module.layout(),
        adapter::parseWork,
        module.toolCaches(),
        module.settings(),
        console,
        module.build());
  }
}
