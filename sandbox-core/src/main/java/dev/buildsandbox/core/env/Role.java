package dev.buildsandbox.core.env;

/** Whether a variable's value counts towards the key. */
public enum Role {
  KEYED,
  /** It belongs to one run of the build, and is keyed only on evidence that it mattered. */
  PER_RUN,
  /** A PATH that is keyed by the programs that it led to, unless an output holds it. */
  SEARCHED,
  PASS_THROUGH,
  SECRET;

  public boolean isKeyedOnEvidence() {
    return this == PER_RUN || this == SEARCHED;
  }
}
