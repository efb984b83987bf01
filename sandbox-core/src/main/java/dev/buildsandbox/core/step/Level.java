package dev.buildsandbox.core.step;

/** How far a command is kept from the rest of the machine, strongest first. */
public enum Level {
  NAMESPACE,
  LANDLOCK,
  DIRECTORY,
  NONE;

  /** Whether the kernel refuses the command what it has not declared. */
  public boolean isEnforced() {
    return this == NAMESPACE || this == LANDLOCK;
  }

  /** Whether the command works in the workspace itself, and not on a copy. */
  public boolean isInPlace() {
    return this == NONE;
  }

  /** Whether the command gets a root, paths and ids of its own. */
  public boolean hasOwnRoot() {
    return this == NAMESPACE;
  }
}
