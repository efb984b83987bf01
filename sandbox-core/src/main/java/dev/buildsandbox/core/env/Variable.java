package dev.buildsandbox.core.env;

import dev.buildsandbox.core.base.SandboxException;

/**
 * A variable that a command may see.
 *
 * @param rule what let it in, in the user's words
 */
public record Variable(String name, Value value, Source source, Role role, String rule) {
  public Variable(String name, Value value, Source source, String rule) {
    this(name, value, source, Role.KEYED, rule);
  }

  public static String requireValidName(String name) {
    if (name.isEmpty()
        || name.indexOf('=') >= 0
        || name.indexOf('\0') >= 0
        || name.indexOf(' ') >= 0) {
      throw new SandboxException(
          "'" + name + "' is not a variable's name. A name is not empty, and has no space or '='.");
    }
    return name;
  }

  public Variable with(String octets) {
    return new Variable(name, new Value(octets), source, role, rule);
  }

  Variable admittedBy(String newRule, Role newRole) {
    return new Variable(name, value, source, newRole, newRule);
  }

  /** Whether the build's own configuration chose the value. */
  boolean isAssigned() {
    return source == Source.SET || source == Source.SCRIPT || source == Source.TOOLCHAIN;
  }
}
