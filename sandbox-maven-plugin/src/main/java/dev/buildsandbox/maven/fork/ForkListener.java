package dev.buildsandbox.maven.fork;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Spelling;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.fork.ForkHook;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.console.MavenConsole;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.BuildState;
import dev.buildsandbox.maven.project.Components;
import dev.buildsandbox.maven.project.ConfiguredStep;
import dev.buildsandbox.maven.project.OtherExecution;
import dev.buildsandbox.maven.stamps.Stamps;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentLinkedQueue;
import javax.inject.Inject;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.execution.MojoExecutionEvent;
import org.apache.maven.execution.MojoExecutionListener;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.logging.SystemStreamLog;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.PlexusContainer;

/**
 * Marks the thread of each execution whose processes are to become steps. Registered in
 * components.xml.
 */
public class ForkListener implements MojoExecutionListener {
  /** Among the topics of a build that has this listener. */
  public static final String LOADED = "fork listener";

  private static final ThreadLocal<ForkAdoption> CURRENT = new ThreadLocal<>();

  @Inject PlexusContainer container;

  @Override
  public void beforeMojoExecution(MojoExecutionEvent event) throws MojoExecutionException {

    end();
    new BuildState(event.getSession()).told().add(LOADED);
    MojoExecution running = event.getExecution();
    if (event.getProject() == null
        || running.getPlugin() == null
        || running.getPlugin().getKey().equals(ConfiguredStep.KEY)) {
      return;
    }
    try {
      Components.provide(event.getSession(), container);
      BuildModule module =
          BuildModule.shared(event.getSession(), event.getProject(), console(event, ""));
      Optional<ForkedExecution> execution =
          ForkedExecution.of(
              event.getProject(),
              running.getPlugin(),
              running.getExecutionId(),
              running.getGoal(),
              module.settings());
      // A build can have this extension twice, from .mvn and from its POM, as two classes.
      if (execution.isPresent()
          && execution.get().isCovered(module.settings())
          && module.state().<Object>shared(running, this).equals(this)) {
        begin(execution.get(), module, event);
      }
    } catch (SandboxException e) {
      throw new MojoExecutionException(ConfiguredStep.ARTIFACT + ": " + e.getMessage());
    }
  }

  @Override
  public void afterMojoExecutionSuccess(MojoExecutionEvent event) {
    ForkAdoption adoption = CURRENT.get();
    end();
    try {
      if (adoption != null) {
        adoption.tidyUp();
      }
    } catch (IOException e) {
      console(event, "")
          .warn("an old manifest could not be removed: " + SandboxException.describe(e) + ".");
    }
  }

  @Override
  public void afterExecutionFailure(MojoExecutionEvent event) {
    end();
  }

  private static void begin(
      ForkedExecution execution, BuildModule module, MojoExecutionEvent event) {
    warnOfUnknownNames(module, console(event, ""));
    Adapter.Starter starter =
        new Adapter.Starter(
            event.getMojo(),
            event.getExecution().getArtifactId(),
            event.getExecution().getVersion(),
            module.layout(),
            module.state().advice()::add);
    ForkAdoption adoption =
        new ForkAdoption(execution, module, starter, id -> console(event, id.execution() + ": "));
    CURRENT.set(adoption);
    Optional<String> problem = problemWithHook(module);
    Optional<String> obstacle = execution.known().adapter().obstacleIn(starter);
    if (problem.isPresent()) {
      console(event, "")
          .warnOnce(
              "fork hook",
              "the tests and tools that other plugins start run without the cache, because "
                  + problem.get()
                  + ".");
    } else if (obstacle.isPresent()) {
      adoption.passOver(obstacle.get());
    } else {
      try {
        begunIn(event.getSession()).add(adoption);
        adoption.begin();
      } catch (IOException e) {
        adoption.passOver(SandboxException.describe(e));
      }
    }
  }

  private static Queue<ForkAdoption> begunIn(MavenSession session) {
    return new BuildState(session)
        .shared(ForkAdoption.class, new ConcurrentLinkedQueue<ForkAdoption>());
  }

  /**
   * Releases all modules at the end of the build. A Mojo may have failed on a thread that ran no
   * other after it.
   */
  public static void endAll(MavenSession session) {
    end();
    begunIn(session).forEach(ForkAdoption::release);
  }

  /**
   * Lets go of the last Mojo on this thread. Maven 3 does not tell of one that has thrown its own
   * exception.
   */
  private static void end() {
    ForkAdoption adoption = CURRENT.get();
    if (adoption != null) {
      CURRENT.remove();

      adoption.end();
    }
  }

  /** Why no process can become a step in this build. */
  public static Optional<String> problemWithHook(BuildModule module) {
    return module.problemWithAdoption(ForkHook::bind);
  }

  /** A slip in the name of what is to be left out would have it cached. */
  public static void warnOfUnknownNames(BuildModule module, Reporter reporter) {
    Map<Setting, List<String>> named = Stamps.stepsNamedIn(module.settings());
    for (Setting setting :
        List.of(Setting.ADOPT_INCLUDE, Setting.ADOPT_EXCLUDE, Setting.WHOLE_JARS)) {
      named.put(setting, module.settings().words(setting));
    }
    for (Map.Entry<Setting, List<String>> names : named.entrySet()) {
      Setting setting = names.getKey();
      for (String name : names.getValue()) {
        if (!module.state().told().add("checked " + setting.key() + " " + name)) {
          continue;
        }
        Set<String> known = new TreeSet<>();
        for (MavenProject project : module.session().getAllProjects()) {
          ForkedExecution.in(project, module.settings())
              .forEach(execution -> known.addAll(execution.named().names()));
          OtherExecution.in(project, plugin -> ".*")
              .forEach(execution -> known.addAll(execution.names()));
          project.getBuildPlugins().forEach(plugin -> known.addAll(OtherExecution.namesOf(plugin)));
        }
        if (!known.contains(name)) {
          reporter.warn(
              "%s names %s, which is no plugin or execution of this build. The nearest name is %s."
                  .formatted(setting.key(), name, Spelling.nearest(name, known)));
        }
      }
    }
  }

  private static MavenConsole console(MojoExecutionEvent event, String prefix) {
    return new MavenConsole(
        requireNonNullElse(event.getMojo().getLog(), new SystemStreamLog()),
        prefix,
        MavenConsole.Destination.LOG,
        event.getSession());
  }
}
