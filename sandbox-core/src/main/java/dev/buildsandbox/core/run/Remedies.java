package dev.buildsandbox.core.run;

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
}
