package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.inspect.Inspection;
import dev.buildsandbox.maven.project.ConfiguredStep;
import org.apache.maven.plugins.annotations.Mojo;

/**
 * Runs a step once on a copy of the workspace, and prints the inputs, outputs and environment that
 * it needs.
 */
@Mojo(name = "learn", aggregator = true, threadSafe = true)
public class LearnMojo extends InspectingMojo {
  @Override
  Inspection inspection() {
    return Inspection.LEARN;
  }

  @Override
  String adviceOnFailureOf(ConfiguredStep step) {
    String phase = step.execution().getPhase();
    return "\nIf it uses a directory beside the module, set sandbox.workspace to a directory that holds both."
        + (phase == null
            ? ""
            : "\nIf it needs what an earlier step makes, build up to its phase in the same command:\n  mvn %s sandbox:learn -Dsandbox.action=%s%s"
                .formatted(
                    phase,
                    step.id().shortName(),
                    session.getUserProperties().containsKey(Setting.ADOPT.key())
                        ? " -Dsandbox.adopt"
                        : ""));
  }
}
