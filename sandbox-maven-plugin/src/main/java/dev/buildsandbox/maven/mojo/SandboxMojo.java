package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.maven.console.MavenConsole;
import dev.buildsandbox.maven.fork.ForkedStep;
import dev.buildsandbox.maven.inprocess.CalledStep;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.BuildStep;
import dev.buildsandbox.maven.project.Components;
import dev.buildsandbox.maven.project.ConfiguredStep;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.util.ArrayList;
import java.util.List;
import javax.inject.Inject;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.AbstractMojo;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugins.annotations.Parameter;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.PlexusContainer;

/** What every goal has: the build, and errors that show no stack trace. */
public abstract class SandboxMojo extends AbstractMojo {
  @Parameter(defaultValue = "${session}", readonly = true, required = true)
  MavenSession session;

  @Parameter(defaultValue = "${project}", readonly = true, required = true)
  MavenProject project;

  @Parameter(defaultValue = "${mojoExecution}", readonly = true, required = true)
  MojoExecution execution;

  @Inject PlexusContainer container;

  abstract void run() throws IOException;

  @Override
  public final void execute() throws MojoFailureException {
    Components.provide(session, container);
    try {
      run();
    } catch (IOException | InvalidPathException | SandboxException e) {
      throw new MojoFailureException(prefix() + SandboxException.messageOf(e));
    }
  }

  /** Says whom a message is about. */
  String prefix() {
    return "";
  }

  MavenConsole console(MavenConsole.Destination destination) {
    return console(prefix(), destination);
  }

  MavenConsole console(String prefix, MavenConsole.Destination destination) {
    return new MavenConsole(getLog(), prefix, destination, session);
  }

  MavenConsole console() {
    return console(MavenConsole.Destination.STREAMS);
  }

  BuildModule module() {
    return BuildModule.of(session, project, console());
  }

  /** Lists this plugin's executions, and then the steps of other plugins. */
  List<BuildStep> stepsIn(List<MavenProject> projects) throws IOException {
    List<BuildStep> all = new ArrayList<>(ConfiguredStep.in(projects));
    all.addAll(ForkedStep.in(session, projects, console()));
    CalledStep.in(session, projects, console()).stream()
        .filter(step -> all.stream().noneMatch(other -> other.id().equals(step.id())))
        .toList()
        .forEach(all::add);
    return all;
  }

  boolean isInvokedDirectly() {
    return execution.getSource() == MojoExecution.Source.CLI;
  }
}
