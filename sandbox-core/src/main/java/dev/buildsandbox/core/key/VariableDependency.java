package dev.buildsandbox.core.key;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** An environment variable or a system property that a result rests on. */
public sealed interface VariableDependency extends Dependency {
  sealed interface OfVariables extends VariableDependency {
    @Override
    default Section section() {
      return Section.VARIABLE;
    }
  }

  record VariableValue(String name) implements OfVariables {

    @Override
    public State stateIn(World world) {
      Variable variable = world.environment().variables().get(name);
      return variable == null || variable.role() != Role.KEYED
          ? FileState.ABSENT
          : new State.Token(world.keyedValueOf(variable));
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return Reason.Subject.VARIABLE.between(before, after, name);
    }
  }

  /**
   * Which variables are set among some names, of which a star ends the start of a name. Per-run
   * variables have a rule of their own.
   */
  record VariableNames(String name) implements VariableDependency, OfValue {
    static final String KIND = "${variablesSet}";

    public static VariableNames among(SortedSet<String> names) {
      return new VariableNames(KIND + "/" + String.join(" ", names));
    }

    public static VariableNames all() {
      return new VariableNames(KIND + "/*");
    }

    @Override
    public State stateIn(World world) {
      SortedSet<String> set = world.environment().keyedNames();
      SortedSet<String> found = new TreeSet<>();
      for (String wanted : Words.split(name.substring(name.indexOf('/') + 1), " ")) {
        String start = wanted.substring(0, wanted.length() - 1);
        for (String variable : set) {
          if (wanted.endsWith("*") ? variable.startsWith(start) : variable.equals(wanted)) {
            found.add(variable);
          }
        }
      }
      return found.isEmpty() ? FileState.ABSENT : new State.Value(String.join("=", found));
    }

    @Override
    public @Nullable Reason whenChanged(State before, State after) {
      return null;
    }

    @Override
    public List<Reason> reasonsFor(State before, State after) {
      List<Reason> reasons = new ArrayList<>();
      List<String> old = namesIn(before);
      for (String variable : namesIn(after)) {
        if (!old.remove(variable)) {
          reasons.add(new Reason(Reason.Kind.VARIABLE_ADDED, variable));
        }
      }
      old.forEach(variable -> reasons.add(new Reason(Reason.Kind.VARIABLE_REMOVED, variable)));
      return reasons;
    }

    /** No name has an equals sign. */
    private static List<String> namesIn(State state) {
      return Words.split(state instanceof State.Value names ? names.value() : "", "=");
    }
  }

  /** Something about the variables that count only on evidence. No variable has '=' in its name. */
  record RunVariable(String name) implements OfVariables {
    public static RunVariable value(String variable) {
      return new RunVariable(variable + "=");
    }

    public static RunVariable presence(String variable) {
      return new RunVariable(variable + "=?");
    }

    /** Which of them are set whose names start so. */
    public static RunVariable namesStarting(String start) {
      return new RunVariable(start + "=*");
    }

    @Override
    public State stateIn(World world) {
      List<String> found = new ArrayList<>();
      for (Variable variable : world.environment().variables().tailMap(subject()).values()) {
        if (!(name.endsWith("*")
            ? variable.name().startsWith(subject())
            : variable.name().equals(subject()))) {
          break;
        }
        if (variable.role().isKeyedOnEvidence()) {
          found.add(name.endsWith("=") ? world.keyedValueOf(variable) : variable.name());
        }
      }
      return found.isEmpty() ? FileState.ABSENT : new State.Token(String.join(" ", found));
    }

    @Override
    public Reason whenChanged(State before, State after) {
      if (name.endsWith("*")) {
        List<String> added = newWords(before, after);
        return added.isEmpty()
            ? new Reason(Reason.Kind.VARIABLE_REMOVED, subject() + "*")
            : new Reason(Reason.Kind.VARIABLE_ADDED, added.get(0));
      }
      return Reason.Subject.VARIABLE.between(before, after, subject());
    }

    private String subject() {
      return name.substring(0, name.indexOf('='));
    }
  }

  /** One of the {@link GivenProperties}. */
  record Property(String name) implements VariableDependency, OfValue {
    static final String KIND = "${property}";

    public static Property named(String property) {
      return new Property(KIND + "/" + property);
    }

    /** Names the property by a digest, because its name must not be stored. */
    public static Property withSecretName(String property) {
      return new Property(KIND + "#" + Digest.of(property.getBytes(UTF_8)).hex());
    }

    /** A library may look up a whole placeholder, with the password that is its default. */
    public Property withoutSecret(Secrets secrets) {
      return secrets.mask(name).equals(name)
          ? this
          : withSecretName(name.substring(KIND.length() + 1));
    }

    /** Which of them there are. */
    public static Property names() {
      return new Property(KIND);
    }

    @Override
    public State stateIn(World world) {
      String state =
          name.equals(KIND)
              ? String.join(" ", world.properties().listed())
              : valueIn(world.properties().states());
      if (state == null) {
        return FileState.ABSENT;
      }
      boolean isIgnored =
          name.startsWith(KIND + "/")
              && world.files().rules().ignoreValueOfProperty(name.substring(KIND.length() + 1));
      return new State.Value(isIgnored ? World.IGNORED : state);
    }

    @Override
    public @Nullable Reason whenChanged(State before, State after) {
      if (name.endsWith("*")) {
        return new Reason(Reason.Kind.PROPERTY_CHANGED, name.substring(KIND.length() + 1))
            .worded("a property was added or removed, and it went through them all");
      }
      if (!name.equals(KIND)) {
        return new Reason(
            Reason.Kind.PROPERTY_CHANGED,
            hasSecretName() ? "***" : name.substring(KIND.length() + 1));
      }
      List<String> added = newWords(before, after);
      return added.isEmpty() ? null : new Reason(Reason.Kind.PROPERTY_CHANGED, added.get(0));
    }

    private boolean hasSecretName() {
      return name.startsWith(KIND + "#");
    }

    private @Nullable String valueIn(Map<String, String> properties) {
      if (!hasSecretName()) {
        return properties.get(name.substring(KIND.length() + 1));
      }
      return properties.keySet().stream()
          .filter(given -> withSecretName(given).name.equals(name))
          .findFirst()
          .map(properties::get)
          .orElse(null);
    }
  }

  /** The words that only the later state has. */
  private static List<String> newWords(State before, State after) {
    List<String> added = new ArrayList<>(Words.split(after.isAbsent() ? "" : after.text(), " "));
    added.removeAll(Words.split(before.text(), " "));
    return added;
  }
}
