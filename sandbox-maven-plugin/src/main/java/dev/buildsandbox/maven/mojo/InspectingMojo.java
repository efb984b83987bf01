package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.inspect.Inspection;
import dev.buildsandbox.maven.console.MavenConsole;
import dev.buildsandbox.maven.project.AdoptedStep;
import dev.buildsandbox.maven.project.BuildStep;
import dev.buildsandbox.maven.project.ConfiguredStep;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.maven.plugin.MojoFailureException;

/** Finds the build's steps, and has each one's own Mojo look at it instead of running it. */
public abstract class InspectingMojo extends SandboxMojo {

  abstract Inspection inspection();

  List<BuildStep> select(List<BuildStep> all, Settings settings) {
    String wanted = settings.text(Setting.ACTION);
    List<BuildStep> selected = new ArrayList<>();
    for (BuildStep step : BuildStep.select(all, wanted)) {
      if (!inspection().startsAProcess()) {
        selected.add(step);
      } else if (!(step instanceof ConfiguredStep own)) {
        if (!wanted.isEmpty()) {
          throw new SandboxException(
              "'%s' is a process that only its own plugin can start, so this goal cannot run it. sandbox:explain and sandbox:env work on it."
                  .formatted(wanted));
        }
      } else if (wanted.isEmpty() && inspection().runsTheCommand() && !own.runsBy("verify")) {
        // Nobody wants an upload script run on the off chance.
        console()
            .info(
                step.id().shortName()
                    + ": left out, because mvn verify does not run it. Name it in sandbox.action to include it.");
      } else {
        selected.add(step);
      }
    }
    return selected;
  }

  @Override
  void run() throws IOException {
    List<BuildStep> all = stepsIn(isInvokedDirectly() ? session.getProjects() : List.of(project));
    requireAdopted(all, module().settings().text(Setting.ACTION));
    List<BuildStep> steps = select(all, module().settings());
    if (all.isEmpty()) {
      console()
          .warn(
              "this build has no steps. Add an <execution> with the goal exec or java, or switch on sandbox.adopt.");
    }
    List<String> failures = new ArrayList<>();
    for (BuildStep step : steps) {
      if (step instanceof AdoptedStep adopted) {
        inspect(adopted, failures);
      } else if (step instanceof ConfiguredStep own) {
        try {
          OwnMojo.inspect(session, own, inspection());
        } catch (MojoFailureException e) {
          failures.add(e.getMessage() + adviceOnFailureOf(own));
        }
      }
    }
    if (!failures.isEmpty()) {
      onFailures(failures);
    }
  }

  String adviceOnFailureOf(ConfiguredStep step) {
    return "";
  }

  private void requireAdopted(List<BuildStep> all, String wanted) {
    String id = wanted.substring(wanted.lastIndexOf(':') + 1);
    boolean isTheirs =
        session.getProjects().stream()
            .flatMap(
                module ->
                    ConfiguredStep.pluginIn(module, ConfiguredStep.EXEC_PLUGIN)
                        .getExecutions()
                        .stream())
            .anyMatch(theirs -> theirs.getId().equals(id));
    if (isTheirs && all.stream().noneMatch(step -> step.id().execution().equals(id))) {
      throw new SandboxException(
          "'"
              + id
              + "' is an execution of exec-maven-plugin that is not adopted. Add -Dsandbox.adopt to this command too, with the plugin loaded as an extension, or put sandbox.adopt=true in .mvn/sandbox.properties.");
    }
  }

  void onFailures(List<String> failures) {
    throw new SandboxException(String.join("\n", failures));
  }

  private void inspect(AdoptedStep step, List<String> failures) throws IOException {
    String name = session.getProjects().size() > 1 ? step.id().shortName() : step.id().execution();
    MavenConsole console = console(name + ": ", MavenConsole.Destination.STREAMS);
    Optional<StepContext> context = step.lastStart(session, console);
    if (context.isEmpty()) {
      console.info(
          "its plugin has not started it in this checkout, so nothing is known of it yet.");
      return;
    }
    try {
      inspection().apply(context.get());
      console.info(
          "that holds if its plugin starts it as it did last time, and with the files that are there now.");
    } catch (SandboxException e) {
      failures.add(name + ": " + e.getMessage());
    }
  }
}
