package dev.buildsandbox.maven.inprocess;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.Passwords;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.core.thread.CallKey;
import dev.buildsandbox.core.thread.PropertySource;
import dev.buildsandbox.core.thread.StepProperties;
import dev.buildsandbox.core.thread.ThreadWork;
import dev.buildsandbox.maven.project.AdoptedStep;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.ConfiguredStep;
import dev.buildsandbox.maven.project.OtherExecution;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.regex.Pattern;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;

/** A step that runs inside Maven. */
public record CalledStep(MavenProject project, StepId id) implements AdoptedStep {
  /** What only tells how and where this build was started. */
  private static final Pattern INCIDENTAL =
      Pattern.compile(
          "(env|java|jdk|sun|user|os|maven|mvnd|classworlds|library|aether|jansi|jline|guice|org\\.(slf4j|jenkinsci|jline)|sandbox|style|surefire|failsafe|std(in|out|err))\\..*|skipTests|skipITs|test|it\\.test|argLine");

  /** Lists those that the settings cover, and that have been called in this checkout. */
  public static List<CalledStep> in(
      MavenSession session, Collection<MavenProject> projects, Reporter reporter)
      throws IOException {
    List<CalledStep> all = new ArrayList<>();
    for (MavenProject project : projects) {
      BuildModule module = BuildModule.of(session, project, reporter);
      for (OtherExecution execution :
          module.settings().adopts(Setting.ADOPT_MOJOS)
              ? KnownMojo.executionsIn(project)
              : List.<OtherExecution>of()) {
        CalledStep step = new CalledStep(project, execution.id());
        if (!execution.isExcluded(module.settings())
            && !all.contains(step)
            && CallKey.last(step.id, module.layout(), module.build().home()).isPresent()) {
          all.add(step);
        }
      }
    }
    return all;
  }

  @Override
  public Optional<StepContext> lastStart(MavenSession session, Console console) throws IOException {
    BuildModule module = BuildModule.of(session, project, console);
    Optional<CallKey> key = CallKey.last(id, module.layout(), module.build().home());
    if (key.isEmpty()) {
      return Optional.empty();
    }
    ThreadWork work =
        key.get().name().equals(CompilerWork.NAME)
            ? new CompilerWork(key.get(), propertiesOfJvm(module), new ListedPackages())
            : new MojoWork(key.get(), propertiesOfBuild(module, session, project), List::of);
    return Optional.of(contextOf(id, work, module, console));
  }

  static StepContext contextOf(StepId id, ThreadWork work, BuildModule module, Console console)
      throws IOException {
    Passwords passwords = new Passwords();
    module
        .settings()
        .process()
        .forEach((name, value) -> passwords.findInVariable(name, value.text()));
    module
        .session()
        .getUserProperties()
        .forEach((name, value) -> passwords.findInProperty(name.toString(), value.toString()));
    return new StepContext(
        work.toStep(id, module.layout(), passwords),
        work,
        Fork.policy(module.toolCaches()),
        ThreadWork.settingsFor(module.settings()),
        console,
        module.build(),
        other -> ConfiguredStep.isConfigured(module.project(), other));
  }

  static StepProperties propertiesOfJvm(BuildModule module) {
    return new StepProperties(List.of(source("", System.getProperties())), module.layout());
  }

  static StepProperties propertiesOfBuild(
      BuildModule module, MavenSession session, MavenProject project) {
    return new StepProperties(
        List.of(
            source("", System.getProperties()),
            source("project:", project.getProperties()),
            source("user:", session.getUserProperties()),
            source("maven:", session.getSystemProperties())),
        module.layout());
  }

  private static PropertySource source(String prefix, Properties properties) {
    return new PropertySource(prefix, properties, INCIDENTAL.asMatchPredicate());
  }
}
