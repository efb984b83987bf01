package dev.buildsandbox.core.env;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A step's description of its environment.
 *
 * @param base null for the default of the step's kind
 */
public record EnvironmentSpec(@Nullable Base base, List<Rule> rules) {
  /**
   * The facts about a step that the bases depend on. Without a list, every variable counts in full.
   */
  public record Context(
      Base defaultBase,
      boolean privateTemp,
      String executable,
      Path workingDirectory,
      Path realHome,
      @Nullable PerRunVariables perRun) {
    boolean hasDeclarations() {
      return defaultBase != Base.INHERIT;
    }
  }

  /** Whether the user has said that the command is not to see the variable. */
  public boolean hidesOnPurpose(String name) {
    for (Rule rule : rules) {
      if (rule instanceof Rule.Remove remove
          && remove.names().matcher(name).matches() == remove.matching()) {
        return true;
      }
    }
    return base == Base.STRICT;
  }

  public LogicalEnvironment resolve(Context context, ValueSources sources) {
    SortedMap<String, Variable> visible = ValueSources.newNameMap();
    boolean isTempTaken = setsTemp() || sources.starterDecidesTemp();
    for (Rule rule : requireNonNullElse(base, context.defaultBase()).rules(context, isTempTaken)) {
      rule.applyTo(visible, sources);
    }
    PerRunVariables perRun =
        requireNonNullElse(base, context.defaultBase()) == Base.INHERIT ? context.perRun() : null;
    for (Map.Entry<String, Variable> entry : visible.entrySet()) {
      String name = entry.getKey();
      boolean isPath = name.equals("PATH");
      if (perRun != null && (isPath || perRun.contain(name) || StartVariables.ALL.contains(name))) {
        Variable variable = entry.getValue();
        entry.setValue(variable.admittedBy(variable.rule(), isPath ? Role.SEARCHED : Role.PER_RUN));
      }
    }
    // A value that is later replaced or denied may still reach the log by way of an argument.
    List<Variable> candidates = new ArrayList<>(sources.all());
    SortedMap<String, Pattern> secretNames = new TreeMap<>();
    for (Rule rule : rules) {
      rule.applyTo(visible, sources);
      if (rule instanceof Rule.Assign assign) {
        candidates.add(assign.variable());
      }
      if (rule instanceof Rule.Admit admit && admit.role() == Role.SECRET) {
        secretNames.put(admit.names().pattern(), admit.names());
      }
    }
    List<Variable> secrets = new ArrayList<>();
    for (Pattern names : secretNames.values()) {
      visible.replaceAll(
          (name, variable) ->
              names.matcher(name).matches()
                  ? variable.admittedBy(variable.rule(), Role.SECRET)
                  : variable);
      candidates.stream()
          .filter(variable -> names.matcher(variable.name()).matches())
          .forEach(secrets::add);
    }
    for (Variable variable : visible.values()) {
      addPassword(variable, secrets);
    }
    for (Rule rule : rules) {
      if (rule instanceof Rule.Conceal hidden) {
        secrets.add(new Variable(hidden.name(), hidden.value(), Source.SANDBOX, Role.SECRET, ""));
      }
    }
    if (context.privateTemp()) {
      dropJobServer(visible, sources);
    }
    SortedSet<String> hidden = new TreeSet<>();
    for (String name : sources.processNames()) {
      if (!visible.containsKey(name)) {
        hidden.add(name);
      }
    }
    return new LogicalEnvironment(
        visible, hidden, new TreeSet<>(secretNames.keySet()), new Secrets(secrets));
  }

  /** Tools differ in which of the names they prefer, so one of ours could win over the POM's. */
  private boolean setsTemp() {
    for (Rule rule : rules) {
      if (rule instanceof Rule.Assign assign
          && Base.TEMP_NAMES.contains(assign.variable().name())) {
        return true;
      }
    }
    return false;
  }

  private static void addPassword(Variable variable, List<Variable> secrets) {
    boolean isProxy = variable.name().endsWith("_PROXY") || variable.name().endsWith("_proxy");
    String octets = variable.value().octets();
    if (isProxy || variable.role() == Role.PASS_THROUGH) {
      for (String password : isProxy ? Credentials.inProxy(octets) : Credentials.inUrls(octets)) {
        secrets.add(variable.with(password));
      }
    }
  }

  /**
   * The descriptors of a make around the build do not reach the command, and its -j is not the
   * user's wish.
   */
  private static void dropJobServer(SortedMap<String, Variable> visible, ValueSources sources) {
    for (String name :
        sources.processNames().contains("MAKELEVEL") || sources.hasJobServer()
            ? List.of("MAKEFLAGS", "MFLAGS")
            : List.<String>of()) {
      Variable flags = visible.get(name);
      if (flags != null && flags.source() == Source.PROCESS) {
        String rest =
            flags.value().octets().replaceAll("(^| )(-j\\d*|--jobserver-\\S*)(?= |$)", "");
        if (rest.isBlank()) {
          visible.remove(name);
        } else {
          visible.put(name, flags.with(rest));
        }
      }
    }
  }
}
