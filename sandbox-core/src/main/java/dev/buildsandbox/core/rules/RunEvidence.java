package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.StartVariables;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.VariableDependency;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.recording.Sieve;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.Ledger;
import dev.buildsandbox.core.trace.VariableUsage;
import java.util.Comparator;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;

/**
 * Gathers the evidence that a variable of one run, or the value of the PATH, mattered. Thread-safe.
 */
final class RunEvidence {
  private static final int TELLING_LENGTH = 8;
  private static final int NAMES_IN_A_DUMP = 3;

  private final PerRunVariables list;
  private final Map<String, Variable> variables;
  private final VariableUsage usage;
  private final WordScan listedNames;
  private final WordScan setNames;
  private final Map<String, String> unseenValues = new ConcurrentHashMap<>();
  private final Set<Dependency> dependencies = new ConcurrentSkipListSet<>();
  private final SortedMap<String, String> keyedBecause = new ConcurrentSkipListMap<>();

  RunEvidence(PerRunVariables list, LogicalEnvironment environment, Ledger ledger, KeyRules rules) {
    this.list = list;
    this.variables = environment.variables();
    this.usage = ledger.usage();
    this.listedNames = scanFor(list);
    this.setNames = new WordScan(variables.keySet());
    dependencies.add(VariableDependency.RunVariable.presence("PATH"));
    for (Ledger.Question question : ledger.questions()) {
      if (list.contain(question.variable()) && rules.ignoreValuesSeenBy(question.asker())) {
        dependencies.add(VariableDependency.RunVariable.presence(question.variable()));
      } else if (isPerRun(question.variable())) {
        key(
            question.variable(),
            (question.asker().isEmpty() ? "a program" : question.asker())
                + " asked for it by name");
      }
    }
    for (Variable variable : variables.values()) {
      String value = variable.value().octets();
      if (variable.role() == Role.PER_RUN
          && wasRead(variable.name())
          && !mayHaveCopied(usage)
          && !StartVariables.READ_BY_SHELLS.contains(variable.name())) {
        key(variable.name(), "it was read, and others were not");
      } else if (variable.role().isKeyedOnEvidence()
          && wasRead(variable.name())
          && value.length() >= TELLING_LENGTH) {
        unseenValues.put(
            variable.name(), value.substring(0, Math.min(value.length(), RunText.OVERLAP)));
      }
    }
  }

  Set<Dependency> dependencies() {
    return dependencies;
  }

  SortedMap<String, String> keyedBecause() {
    return new TreeMap<>(keyedBecause);
  }

  /**
   * Whether a program may have read a variable from a copy of them all, where nobody sees which.
   */
  static boolean mayHaveCopied(VariableUsage usage) {
    return !usage.isComplete() || StartVariables.REPLACED_BY_SHELLS.containsAll(usage.unread());
  }

  /** Picks all that {@link #inSource} acts on. */
  static Sieve sieveFor(PerRunVariables list) {
    WordScan scan = scanFor(list);
    return new Sieve(
        list.digest() + new TreeSet<>(StartVariables.ALL),
        (piece, found) ->
            scan.scan(
                piece,
                false,
                (word, end) -> {
                  if (word.endsWith("_") ? list.haveStart(word) : isPerRun(list, word)) {
                    found.accept(word);
                  }
                }));
  }

  /** A mere start of a name, such as GITHUB_, counts only in the project's own text. */
  void inSource(String where, boolean isProjects, String octets) {
    listedNames.scan(
        octets,
        false,
        (word, end) -> {
          if (isProjects && word.endsWith("_") && list.haveStart(word)) {
            keyAll(word, where + " has " + word);
          } else if (!word.endsWith("_") && isPerRun(word)) {
            key(word, where + " names it");
          }
        });
  }

  void inGoProgram(String where, String octets) {
    listedNames.scan(
        octets,
        true,
        (word, end) -> {
          int stem = word.indexOf('_');
          if (stem > 0 && word.length() > stem + 3 && list.haveStart(word.substring(0, stem + 4))) {
            dependencies.add(
                VariableDependency.RunVariable.namesStarting(word.substring(0, stem + 4)));
            variables.keySet().stream()
                .filter(name -> word.startsWith(name) && list.contain(name))
                .forEach(name -> key(name, where + " names it"));
          }
        });
  }

  /** The set gathers the variables that this one output lists with their values. */
  void inOutput(String where, Set<String> listed, String octets) {
    unseenValues.forEach(
        (name, value) -> {
          if (octets.contains(value)) {
            key(name, where + " holds its value");
            unseenValues.remove(name);
          }
        });
    setNames.scan(
        octets,
        false,
        (word, end) -> {
          Variable variable = variables.get(word);
          if (variable != null
              && wasRead(word)
              && startsWithValue(octets, end, variable.value().octets())
              && listed.add(word)) {
            if (variable.role().isKeyedOnEvidence()) {
              key(word, where + " holds its value");
            }
            if (listed.size() == NAMES_IN_A_DUMP && mayHaveCopied(usage)) {
              keyAll("", where + " lists the environment");
            }
          }
        });
  }

  /** Whether the value follows after a little punctuation, as far as no format would escape it. */
  private static boolean startsWithValue(String text, int from, String value) {
    String plain = value.split("[^\\w/.:-]", 2)[0];
    for (int at = from + 1;
        !plain.isEmpty()
            && at < Math.min(text.length(), from + 8)
            && !WordScan.isInWord(text, at - 1);
        at++) {
      int end = at + plain.length();
      if (text.startsWith(plain, at) && (end == text.length() || !WordScan.isInWord(text, end))) {
        return true;
      }
    }
    return false;
  }

  void keyAll(String start, String why) {
    dependencies.add(VariableDependency.RunVariable.namesStarting(start));
    for (Variable variable : variables.values()) {
      if (variable.role().isKeyedOnEvidence() && variable.name().startsWith(start)) {
        key(variable.name(), why);
      }
    }
  }

  private void key(String name, String why) {
    boolean isUnread = variables.containsKey(name) && !wasRead(name);
    dependencies.add(
        isUnread
            ? VariableDependency.RunVariable.presence(name)
            : VariableDependency.RunVariable.value(name));
    if (variables.containsKey(name) && !isUnread) {
      keyedBecause.merge(name, why, BinaryOperator.minBy(Comparator.naturalOrder()));
    }
  }

  private static WordScan scanFor(PerRunVariables list) {
    return new WordScan(
        Stream.concat(list.listed().stream(), StartVariables.ALL.stream()).toList());
  }

  private boolean isPerRun(String name) {
    return isPerRun(list, name);
  }

  private static boolean isPerRun(PerRunVariables list, String name) {
    return list.contain(name) || StartVariables.ALL.contains(name);
  }

  private boolean wasRead(String name) {
    return usage.evidenceFor(name) != Evidence.UNREAD;
  }
}
