package dev.buildsandbox.maven.mojo;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Spelling;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Rule;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.inspect.Policy;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.maven.config.Typed;
import dev.buildsandbox.maven.project.BuildState;
import dev.buildsandbox.maven.project.BuildStep;
import dev.buildsandbox.maven.project.ConfiguredStep;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.jspecify.annotations.Nullable;

/** Fails the build if the manifests of this module's steps break a policy. */
@Mojo(name = "check", defaultPhase = LifecyclePhase.VERIFY, threadSafe = true)
public class CheckMojo extends SandboxMojo {
  /**
   * Regular expressions for the variables that no step may consume. One that is assumed counts as
   * consumed.
   */
  @Parameter private @Nullable List<@Nullable String> forbiddenVariables;

  /**
   * The weakest level at which a step may run: namespace, landlock, seatbelt, directory or none.
   */
  @Parameter private @Nullable String minimumIsolation;

  /** Whether every step must have inputs or outputs. */
  @Parameter private @Nullable String requireDeclared;

  /** Whether it is a violation that a command asked for a hidden variable. */
  @Parameter private @Nullable String failOnMissed;

  /** Whether every file that a step used must have been observed. */
  @Parameter private @Nullable String requireObservedFiles;

  /**
   * Whether it is a violation that sandbox.recheck found a run to differ from its cached result.
   */
  @Parameter private @Nullable String failOnRecheckDifference;

  @Override
  void run() throws IOException {
    Settings settings = module().settings();
    Policy policy = policy(settings);
    List<String> violations = new ArrayList<>();
    List<BuildStep> steps =
        BuildStep.select(
                stepsIn(
                    settings.text(Setting.ACTION).isEmpty()
                        ? List.of(project)
                        : session.getProjects()),
                settings.text(Setting.ACTION))
            .stream()
            .filter(step -> step.project().equals(project))
            .toList();
    for (BuildStep step : steps) {
      violationsOf(step, policy)
          .forEach(violation -> violations.add(step.id().shortName() + ": " + violation));
    }
    console()
        .info(
            Words.count(steps.size(), "step")
                + " checked, "
                + Words.count(violations.size(), "violation"));
    List<String> due = isInvokedDirectly() ? ofAllModules(violations) : violations;
    if (!due.isEmpty()) {
      throw new SandboxException(
          Words.count(due.size(), "violation")
              + " of the sandbox policy:\n"
              + String.join("\n", due));
    }
  }

  /** Empty until the last module, so that one module's violations do not hide the next one's. */
  private List<String> ofAllModules(List<String> violations) {
    Queue<List<String>> perModule =
        new BuildState(session)
            .shared(
                "violations " + execution.getExecutionId(),
                new ConcurrentLinkedQueue<List<String>>());
    perModule.add(violations);
    return perModule.size() % session.getProjects().size() != 0
        ? List.of()
        : perModule.stream().flatMap(List::stream).toList();
  }

  private List<String> violationsOf(BuildStep any, Policy policy) {
    // Another plugin need not start a process at all.
    if (!(any instanceof ConfiguredStep step)) {
      return Files.exists(any.manifest()) ? violationsIn(any.manifest(), policy) : List.of();
    }
    String phase = requireNonNullElse(execution.getLifecyclePhase(), "verify");
    boolean due = step.runsBy(phase);
    // An old manifest of a later phase would keep the build from ever getting there again.
    if (!due && !isInvokedDirectly() && !ConfiguredStep.isElsewhere(phase)) {
      return List.of();
    }
    if (!Files.exists(step.manifest())) {
      return due
          ? List.of(
              "it has no manifest, so it has not run. Build up to its phase, "
                  + step.execution().getPhase()
                  + ", before checking.")
          : List.of();
    }
    return violationsIn(step.manifest(), policy);
  }

  private static List<String> violationsIn(Path manifest, Policy policy) {
    try {
      return policy.violations(ManifestFiles.read(manifest));
    } catch (SandboxException e) {
      return List.of(SandboxException.messageOf(e));
    }
  }

  private Policy policy(Settings settings) {
    List<String> forbidden = Typed.entries("forbiddenVariables", forbiddenVariables);
    Xpp3Dom listed = bound(Setting.CHECK_FORBIDDEN_VARIABLES);
    if (forbiddenVariables == null) {
      forbidden =
          listed != null && listed.getChildCount() > 0
              ? Stream.of(listed.getChildren())
                  .map(child -> requireNonNullElse(child.getValue(), ""))
                  .toList()
              : Stream.of(text(null, Setting.CHECK_FORBIDDEN_VARIABLES, settings).split(",", -1))
                  .filter(regex -> !regex.isBlank())
                  .toList();
    }
    return new Policy(
        forbidden.stream().map(regex -> Rule.regex("<forbiddenVariables>", regex)).toList(),
        Spelling.parse(
            Level.class,
            "minimumIsolation",
            text(minimumIsolation, Setting.CHECK_MINIMUM_ISOLATION, settings)),
        Settings.parseFlag(
            "value of requireDeclared",
            text(requireDeclared, Setting.CHECK_REQUIRE_DECLARED, settings)),
        Settings.parseFlag(
            "value of failOnMissed", text(failOnMissed, Setting.CHECK_FAIL_ON_MISSED, settings)),
        Settings.parseFlag(
            "value of requireObservedFiles",
            text(requireObservedFiles, Setting.CHECK_REQUIRE_OBSERVED_FILES, settings)),
        Settings.parseFlag(
            "value of failOnRecheckDifference",
            text(failOnRecheckDifference, Setting.CHECK_FAIL_ON_RECHECK_DIFFERENCE, settings)));
  }

  /** Run from the command line, it applies the POM's policy, less what that line sets itself. */
  private @Nullable Xpp3Dom bound(Setting setting) {
    List<ConfiguredStep> bound = ConfiguredStep.withGoals(List.of(project), List.of("check"));
    return bound.isEmpty()
            || !execution.getExecutionId().equals("default-cli")
            || session.getUserProperties().containsKey(setting.key())
        ? null
        : ConfiguredStep.asElement(bound.get(0).execution().getConfiguration())
            .getChild(setting.key().substring("sandbox.check.".length()));
  }

  private String text(@Nullable String own, Setting setting, Settings settings) {
    Xpp3Dom bound = bound(setting);
    return own != null
        ? own
        : bound != null && bound.getValue() != null ? bound.getValue() : settings.text(setting);
  }
}
