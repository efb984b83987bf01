package dev.buildsandbox.core.env;

import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * The variables that a command sees.
 *
 * @param hidden names in Maven's environment that it does not see
 * @param secrets every value that a secret rule names, visible or not
 */
public record LogicalEnvironment(
    SortedMap<String, Variable> variables,
    SortedSet<String> hidden,
    SortedSet<String> secretPatterns,
    Secrets secrets) {
  public SortedSet<String> keyedNames() {
    SortedSet<String> names = new TreeSet<>();
    for (Variable variable : variables.values()) {
      if (variable.role() == Role.KEYED) {
        names.add(variable.name());
      }
    }
    return names;
  }

  /** The value as text, or the empty string. */
  public String textOf(String name) {
    Variable variable = variables.get(name);
    return variable == null ? "" : variable.value().text();
  }

  public boolean hasPrivateHome() {
    Variable home = variables.get("HOME");
    return home != null && home.value().isPrivateDirectory();
  }
}
