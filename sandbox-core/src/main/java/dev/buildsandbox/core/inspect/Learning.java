package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.hints.HiddenVariables;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.resolve.ArgumentPaths;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.resolve.Resolver;
import dev.buildsandbox.core.resolve.VariableReferences;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Option;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** Runs a step on a copy of the workspace, and prints the declarations that it needs. */
final class Learning {
  private final StepContext original;
  private final Resolution resolved;
  private final Layout layout;
  private final List<String> notes = new ArrayList<>();

  private Learning(StepContext original, Resolution resolved) {
    this.original = original;
    this.resolved = resolved;

    this.layout = resolved.layout();
  }

  static void run(StepContext context) throws IOException {
    if (WorkspaceCopy.commandOf(context).options().attendance().isBackground()) {
      throw new SandboxException(
          "an <async> command has no end to wait for, and cannot be declared. Remove <async> first.");
    }
    Trial trial = Trial.of(context);
    new Learning(context, trial.resolved()).learn(trial);
  }

  private void learn(Trial trial) throws IOException {
    Exit exit = trial.exit();
    if (exit.failure().isPresent()) {
      throw new SandboxException(
          "the command failed in a copy of the workspace: " + exit.failure().get());
    }
    FileUse use = trial.use();
    Path outputFile = resolved.invocation().outputFile();
    if (outputFile != null) {
      use.written().remove(layout.nameOf(outputFile));
    }
    LearnedPatterns summaries = new LearnedPatterns(use, layout, namedPaths(use));
    List<String> read = filesRead(use, summaries.named());
    StringBuilder block = new StringBuilder("add this to its <configuration>:\n");
    append(
        block,
        "inputs",
        inputs(use, summaries, read).stream()
            .map(name -> Words.element("input", typed(name)))
            .toList());
    append(
        block,
        "outputs",
        summaries.outputs().stream().map(name -> Words.element("output", typed(name))).toList());
    List<String> rules = new ArrayList<>(rules(exit.ledger().usage(), read));
    if (use.gap().isEmpty()
        && !trial.wroteThePath()
        && exit.ledger().usage().evidenceFor("PATH") != Evidence.UNREAD
        && original.step().environment().rules().isEmpty()) {
      rules.add(Words.element("passThrough", "PATH"));
    }
    append(block, "environment", rules);
    if (!exit.trace().connections().isEmpty()
        && !original.step().confinement().has(Option.NETWORK)) {
      block.append("\n<network>true</network>");
    }
    trial
        .withSandboxPath()
        .ifPresent(
            name -> {
              block
                  .append("\n<keepPaths>true</keepPaths>")
                  .append(
                      resolved.placement().label().equals("namespace")
                          ? ""
                          : "\n<isolation>namespace,none</isolation>");
              notes.add(
                  layout.typed(name)
                      + " holds the path of the workspace, which <keepPaths> keeps right. Without it, checkouts share results: leave it out if nothing follows that path, or narrow the outputs to what you need.");
            });
    use.gap()
        .ifPresent(
            why ->
                notes.add(
                    "The view of files was incomplete ("
                        + why
                        + "), so there may be more inputs."));
    if (use.written().isEmpty() && outputFile == null) {
      notes.add(
          "It wrote nothing. If it skips work that is done already, delete its outputs and learn again. If it is a check, add <cache>true</cache>.");
    }
    if (!original.policy().hasDeclarations()) {
      notes.add(
          "It had the network and your HOME, which a declared step gets only by <network> and <allow>HOME</allow>.");
    }
    resolved.secrets().masking(original.console()).info(block + "\n" + String.join("\n", notes));
  }

  /** A working directory from which it read nothing is there to be written in. */
  private Set<String> namedPaths(FileUse use) {
    Path directory = resolved.invocation().workingDirectory();
    Set<String> named = new HashSet<>();
    List<String> words = new ArrayList<>(resolved.invocation().arguments());
    resolved
        .invocation()
        .arguments()
        .forEach(argument -> Collections.addAll(words, argument.split("[\\s;&|'\"]+", -1)));
    for (String text : ArgumentPaths.in(words)) {
      Path path = layout.resolve(Entry.isAbsolute(text) ? text : directory + "/" + text);
      if (layout.isMirrored(path)) {
        named.add(layout.nameOf(path));
      }
    }
    if (use.written().containsAll(use.readBelow(layout.nameOf(directory)))) {
      named.add(layout.nameOf(directory));
    }
    return named;
  }

  /** A source that was read and rewritten is an input too; an earlier build's output is not. */
  private List<String> filesRead(FileUse use, Set<String> named) {
    return use.existing().keySet().stream()
        .filter(name -> !use.isDirectory(name) && resolved.inputs().staged().find(name) != null)
        .filter(
            name ->
                use.read().contains(name)
                    || (use.gap().isPresent()
                        && named.contains(name)
                        && !use.written().contains(name)))
        .filter(name -> !(use.written().contains(name) && layout.isInBuildDirectory(name)))
        .filter(
            name ->
                !Sandbox.isBelowAny(
                    layout.workspace().resolve(name), resolved.invocation().classpath()))
        .toList();
  }

  private SortedSet<String> inputs(FileUse use, LearnedPatterns summaries, List<String> read) {
    SortedSet<String> inputs = new TreeSet<>(summaries.inputs("", read));
    Set<String> holdingRead = new HashSet<>();
    read.forEach(file -> RelativePaths.addWithAncestors(file, holdingRead));
    for (String name : use.gap().isEmpty() ? use.read() : summaries.named()) {
      // A directory that was only listed: the names in it are what the command used.
      if (use.isDirectory(name)
          && !layout.isReserved(name)
          && !layout.buildDirectory().startsWith(layout.workspace().resolve(name))
          && !holdingRead.contains(name)
          && !use.wroteAtOrBelow(name)
          && !Sandbox.isBelowAny(
              layout.workspace().resolve(name), resolved.invocation().classpath())
          && (!use.read().contains(RelativePaths.parentOf(name))
              || layout
                  .workspace()
                  .resolve(RelativePaths.parentOf(name))
                  .equals(layout.module()))) {
        inputs.add(name);
      }
    }
    return inputs;
  }

  private List<String> rules(VariableUsage usage, List<String> read) throws IOException {
    Step declared =
        resolved
            .step()
            .with(
                new EnvironmentSpec(
                    original.step().environment().base(), original.step().environment().rules()));
    SortedSet<String> names = usage.consumedAmong(resolved.environment().variables().keySet());
    boolean tookAll = !usage.isComplete() || usage.unread().isEmpty();
    names.removeAll(
        Resolver.environment(
                declared, resolved.setup(), original.settings(), resolved.placement().image())
            .variables()
            .keySet());
    Set<String> referredTo = VariableReferences.in(resolved, read);
    names.removeIf(
        name ->
            (tookAll || usage.evidenceFor(name) == Evidence.ASSUMED) && !referredTo.contains(name));
    if (tookAll) {
      notes.add(
          "The view of variables was incomplete ("
              + usage.gap().orElse("a program copied them all")
              + "), so only those that its arguments and files refer to are listed.");
    }
    if (!names.isEmpty() && !original.step().environment().rules().isEmpty()) {
      notes.add("Keep the variables and rules that it has; these come in addition.");
    }
    return names.stream().map(HiddenVariables::ruleFor).toList();
  }

  private String typed(String pattern) {
    int wildcard = pattern.indexOf('*');
    String directory = wildcard < 0 ? pattern : pattern.substring(0, wildcard);
    String typed = layout.typed(directory.equals("/") ? "" : directory);
    return wildcard >= 0
        ? (typed.equals(".") ? "" : typed + "/") + pattern.substring(wildcard)
        : typed + (pattern.endsWith("/") ? "/" : "");
  }

  private static void append(StringBuilder block, String name, List<String> elements) {
    if (!elements.isEmpty()) {
      block
          .append("\n<")
          .append(name)
          .append(">\n  ")
          .append(String.join("\n  ", elements))
          .append("\n</")
          .append(name)
          .append('>');
    }
  }
}
