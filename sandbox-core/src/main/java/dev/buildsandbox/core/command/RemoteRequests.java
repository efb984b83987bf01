package dev.buildsandbox.core.command;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Source;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.remote.RemoteExecutor;
import dev.buildsandbox.core.remote.RemoteSettings;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Output;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;

/** Puts a step's command into the terms of a worker, whose directory has no known path. */
final class RemoteRequests {

  /** Where the inputs from the local repository lie in the worker's tree. */
  private static final String REPOSITORY = Layout.STATE + "/repository";

  private final Resolution resolved;
  private final ProcessOptions options;
  private final Layout layout;
  private final String directory;

  RemoteRequests(Resolution resolved, ProcessOptions options, Layout layout, String directory) {
    this.resolved = resolved;
    this.options = options;
    this.layout = layout;
    this.directory = directory;
  }

  RemoteRequests(Resolution resolved, ProcessOptions options) {
    this(
        resolved,
        options,
        resolved.layout(),
        resolved.layout().nameOf(resolved.invocation().workingDirectory()));
  }

  RemoteExecutor.Request request(RemoteSettings settings, boolean mayReuse) {
    Invocation command = resolved.invocation();
    Path program = resolved.program().path();
    List<String> arguments =
        new ArrayList<>(
            List.of(
                "/bin/sh",
                "-c",
                script(),
                "sh",
                program != null
                    ? relative(Value.of(program.toString()))
                    : options.nameElsewhere(command)));
    command.arguments().forEach(argument -> arguments.add(relative(Value.of(argument))));
    Map<String, String> environment = new HashMap<>();
    for (Variable variable : resolved.environment().variables().values()) {
      // This machine's proxies mean nothing there, and may hold a login.
      boolean isProxy =
          variable.name().toUpperCase(Locale.ROOT).endsWith("_PROXY")
              && variable.source() != Source.SET;
      if (!variable.value().isPrivateDirectory() && !isProxy && !variable.name().equals("PWD")) {
        environment.put(variable.name(), relative(variable.value()));
      }
    }
    List<Output> outputs = new ArrayList<>();
    for (Output output : resolved.declarations().outputs()) {
      if (output.equals(resolved.declarations().outputHolding(output.path()))
          && !outputs.contains(output)) {
        outputs.add(output);
      }
    }
    return new RemoteExecutor.Request(
        arguments,
        environment,
        settings.platform(),
        inputs(),
        outputs,
        options.timeoutMillis(),
        resolved.isCacheable(),
        mayReuse);
  }

  /** Makes the directories that a local sandbox would have, and then becomes the command. */
  private String script() {
    SortedSet<String> directories =
        new TreeSet<>(List.of(Layout.STATE + "/home", Layout.STATE + "/tmp", directory));
    resolved
        .declarations()
        .outputs()
        .forEach(output -> directories.add(output.startingDirectory()));
    StringBuilder script = new StringBuilder("command -p mkdir -p");
    directories.forEach(name -> script.append(' ').append(Words.shellWord("./" + name)));
    for (Variable variable : resolved.environment().variables().values()) {
      if (variable.value().isPrivateDirectory()) {
        script
            .append(" && export ")
            .append(variable.name())
            .append("=\"$PWD/" + Layout.STATE)
            .append(variable.value().equals(Value.PRIVATE_HOME) ? "/home\"" : "/tmp\"");
      }
    }
    for (Entry input : resolved.inputs().staged().entries()) {
      // Bazel's worker leaves the links out of a tree without a word.
      String name = Words.shellWord("./" + input.path());
      if (input.kind() == Entry.Kind.LINK) {
        script
            .append(" && { [ -L ")
            .append(name)
            .append(" ] || command -p ln -s -- ")
            .append(Words.shellWord(input.link()))
            .append(' ')
            .append(name)
            .append("; }");
      }
    }
    Path outputFile = resolved.invocation().outputFile();
    if (outputFile != null) {
      script
          .append(" && exec >")
          .append(Words.shellWord(layout.nameOf(outputFile)))
          .append(" 2>&1");
    }
    return script
        .append(" && cd ")
        .append(Words.shellWord("./" + directory))
        .append(" && unset OLDPWD && exec \"$@\" </dev/null")
        .toString();
  }

  private Map<Entry, Path> inputs() {
    Map<Entry, Path> inputs = new HashMap<>();
    resolved
        .inputs()
        .staged()
        .entries()
        .forEach(input -> inputs.put(input, layout.workspace().resolve(input.path())));
    for (Entry input : resolved.inputs().external().snapshot().entries()) {
      Path file = Path.of(input.path());
      inputs.put(input.at(REPOSITORY + "/" + layout.localRepository().relativize(file)), file);
    }
    return inputs;
  }

  private String relative(Value value) {
    String root = directory.isEmpty() ? "." : directory.replaceAll("[^/]+", "..");
    return layout.replaceRoots(value, root, root + "/" + REPOSITORY).text();
  }
}
