package dev.buildsandbox.core.env;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Spelling;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** One step in shaping the logical environment. Rules apply in the order written. */
public sealed interface Rule {
  List<String> NAMES = List.of("allow", "deny", "keepOnly", "set", "passThrough", "secret");

  void applyTo(SortedMap<String, Variable> visible, ValueSources sources);

  static Rule parse(String name, String text) {
    String label = name + " " + text.strip();
    return switch (name) {
      case "allow" -> new Admit(regex("<allow>", text), Role.KEYED, label);
      case "passThrough" -> new Admit(regex("<passThrough>", text), Role.PASS_THROUGH, label);
      case "secret" -> new Admit(regex("<secret>", text), Role.SECRET, label);
      case "deny" -> new Remove(regex("<deny>", text), true);
      case "keepOnly" -> new Remove(regex("<keepOnly>", text), false);
      case "set" -> Assign.parse(text);
      default -> {
        List<String> valid = new ArrayList<>(NAMES);
        valid.add("base");
        throw Spelling.unknown("environment rule", name, valid);
      }
    };
  }

  /** A pattern for whole names of variables. */
  static Pattern regex(String where, String typed) {
    String text = typed.strip();
    if (text.isEmpty()) {
      throw new SandboxException(
          where + " is empty. Give it a name, or a regular expression such as NPM_.*");
    }
    try {
      // As a regex, VITE_* would match no name that anybody means.
      return Pattern.compile(
          text.indexOf('*') > 0 && text.matches("[\\w*|]+") && !text.contains("|*")
              ? text.replace("*", ".*")
              : text,
          Platform.HERE.isUnix() ? 0 : Pattern.CASE_INSENSITIVE);
    } catch (PatternSyntaxException e) {
      throw new SandboxException(
          where
              + " holds '"
              + text
              + "', which is not a Java regular expression: "
              + e.getDescription()
              + ". "
              + (text.startsWith("*")
                  ? "Write ." + text + " to match any start."
                  : "Correct it; for example, NPM_.* matches a prefix."));
    }
  }

  /** {@code allow}, {@code passThrough} and {@code secret}. */
  record Admit(Pattern names, Role role, String label) implements Rule {
    @Override
    public void applyTo(SortedMap<String, Variable> visible, ValueSources sources) {
      for (Variable offered : sources.all()) {
        Variable current = visible.get(offered.name());
        if ((current == null || !current.isAssigned()) && names.matcher(offered.name()).matches()) {
          visible.put(offered.name(), offered);
        }
      }
      for (Map.Entry<String, Variable> variable : visible.entrySet()) {
        if (names.matcher(variable.getKey()).matches()) {
          variable.setValue(variable.getValue().admittedBy(label, role));
        }
      }
    }
  }

  /** {@code deny} removes the names that match, and {@code keepOnly} the others. */
  record Remove(Pattern names, boolean matching) implements Rule {
    @Override
    public void applyTo(SortedMap<String, Variable> visible, ValueSources sources) {
      visible.keySet().removeIf(name -> names.matcher(name).matches() == matching);
    }
  }

  /** A value that is kept out of all that is stored, and need be no variable's. */
  record Conceal(String name, Value value) implements Rule {
    @Override
    public void applyTo(SortedMap<String, Variable> visible, ValueSources sources) {}
  }

  /** {@code set}, and the values that the configuration gives before the rules. */
  record Assign(Variable variable) implements Rule {
    static Assign parse(String text) {
      int equals = text.indexOf('=');
      if (equals < 0) {
        throw new SandboxException(
            "a <set> rule has no '='. Write <set>NAME=value</set>, or <allow>NAME</allow> to take the value from outside.");
      }
      String name = Variable.requireValidName(text.substring(0, equals).strip());
      return new Assign(
          new Variable(name, Value.of(text.substring(equals + 1)), Source.SET, "set " + name));
    }

    @Override
    public void applyTo(SortedMap<String, Variable> visible, ValueSources sources) {
      visible.put(variable.name(), variable);
    }
  }
}
