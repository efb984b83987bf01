package dev.buildsandbox.core.step;

/**
 * How far a command is kept from the rest of the machine, in the order in which {@code auto} tries
 * them.
 */
public enum Level {
  NAMESPACE(Strength.OWN_ROOT),
  LANDLOCK(Strength.ENFORCED),
  SEATBELT(Strength.ENFORCED),
  DIRECTORY(Strength.COPY),
  NONE(Strength.IN_PLACE);

  /** What a level guarantees, weakest first. Two levels may guarantee the same. */
  private enum Strength {
    IN_PLACE,
    COPY,
    ENFORCED,
    OWN_ROOT
  }

  private final Strength strength;

  Level(Strength strength) {
    this.strength = strength;
  }

  /**
   * Whether {@code auto} may take it. To run in the workspace is never a fallback, and seatbelt has
   * not run on a Mac.
   */
  public boolean isAutomatic() {
    return this != NONE && this != SEATBELT;
  }

  public boolean isWeakerThan(Level other) {
    return strength.compareTo(other.strength) < 0;
  }

  /** Whether the kernel refuses the command what it has not declared. */
  public boolean isEnforced() {
    return strength.compareTo(Strength.ENFORCED) >= 0;
  }

  /** Whether the command works in the workspace itself, and not on a copy. */
  public boolean isInPlace() {
    return strength == Strength.IN_PLACE;
  }

  /** Whether the command gets a root, paths and ids of its own. */
  public boolean hasOwnRoot() {
    return strength == Strength.OWN_ROOT;
  }
}
