package dev.buildsandbox.maven.extension;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.maven.fork.ForkListener;
import dev.buildsandbox.maven.inprocess.MojoInterceptor;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.BuildReport;
import dev.buildsandbox.maven.project.BuildState;
import dev.buildsandbox.maven.project.Components;
import dev.buildsandbox.maven.project.ConfiguredStep;
import java.util.List;
import javax.inject.Inject;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.MavenExecutionException;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.PluginManagement;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.PlexusContainer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Registered in components.xml, because Maven 3.8.7 cannot scan classes made for Java 17. */
public class BuildExtension extends AbstractMavenLifecycleParticipant {
  private final Logger log = LoggerFactory.getLogger(BuildExtension.class);
  @Inject PlexusContainer container;

  @Override
  public void afterProjectsRead(MavenSession session) throws MavenExecutionException {
    Components.provide(session, container);
    Reporter reporter =
        line -> {
          if (line.isWarning()) {
            log.warn(line.text());
          } else {
            log.info(line.text());
          }
        };
    for (MavenProject project : session.getProjects()) {
      if (session.getGoals().stream().anyMatch(goal -> goal.startsWith("sandbox:"))) {
        makePrefixKnown(project);
      }
      try {
        if (!ConfiguredStep.pluginIn(project, ConfiguredStep.EXEC_PLUGIN).getExecutions().isEmpty()
            && Adoption.whySwitchedOff(BuildModule.of(session, project, reporter).settings())
                .isEmpty()) {
          new Adoption(project, reporter).apply();
        }
      } catch (SandboxException e) {
        throw new MavenExecutionException(
            ConfiguredStep.ARTIFACT + ": " + e.getMessage(), project.getFile());
      }
    }

    ModuleCache other = new ModuleCache(session, reporter);
    try {
      if (other.isLoaded(container)) {
        other.withholdAffectedModules();
      }
      MojoInterceptor.begin(session, container, reporter);
      BuildReport.writeAtEndIfAsked(
          session,
          BuildModule.shared(session, session.getProjects().get(0), reporter).settings(),
          reporter);
    } catch (SandboxException e) {
      throw new MavenExecutionException(
          ConfiguredStep.ARTIFACT + ": " + e.getMessage(), session.getRequest().getPom());
    }
  }

  @Override
  public void afterSessionEnd(MavenSession session) {
    ForkListener.endAll(session);
    MojoInterceptor.end(session);
    BuildState state = new BuildState(session);
    if (!(state.results().isEmpty() && state.uncached().isEmpty()) && state.told().add("summary")) {
      BuildSummary.lines(
              state.results(), state.uncached(), state.told(), List.copyOf(state.advice()))
          .forEach(log::info);
    }
  }

  /**
   * Maven looks for the owner of a prefix such as sandbox: among a project's plugins, managed ones
   * too.
   */
  private static void makePrefixKnown(MavenProject project) {
    PluginManagement managed =
        requireNonNullElse(project.getBuild().getPluginManagement(), new PluginManagement());
    if (ConfiguredStep.pluginsIn(project.getBuild()).stream()
        .noneMatch(plugin -> plugin.getKey().equals(ConfiguredStep.KEY))) {
      managed.addPlugin(Adoption.thisRelease());
      managed.flushPluginMap();
      project.getBuild().setPluginManagement(managed);
    }
  }
}
