package dev.buildsandbox.core.run;

import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.step.StepId;

/**
 * What the log can advise the user of a step to do.
 *
 * @param toAlwaysRun how to have the step run in every build
 * @param forNetwork a further sentence for a step that used the network; may be empty
 * @param hasParameters whether the step has this plugin's parameters, such as {@code <environment>}
 */
public record Remedies(String toAlwaysRun, String forNetwork, boolean hasParameters) {
  public static final Remedies IN_THE_POM = new Remedies("add <cache>false</cache>", "", true);

  /**
   * Adds to the cause for which all variables count how to narrow them, if the step has the
   * parameters for that.
   */
  public String withNarrowing(String cause) {
    return hasParameters
        ? cause
            + "; leave out what it does not need with <keepOnly> or <deny>, or use <passThrough>"
        : cause;
  }

  /** For a step that another plugin starts, and that has no parameters of ours. */
  public static Remedies ofAnotherPlugin(StepId id) {
    return new Remedies(
        "add %s=%s to .mvn/sandbox.properties"
            .formatted(Setting.ADOPT_EXCLUDE.key(), id.withoutPart().shortName()),
        "",
        false);
  }
}
