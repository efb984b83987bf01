package dev.buildsandbox.core.process;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.ProcessEnvironment;
import dev.buildsandbox.core.env.Rule;
import dev.buildsandbox.core.env.Source;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.env.Variable;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Sources a script, and learns which variables it set. */
public final class EnvironmentScript {
  private static final long TIMEOUT_MILLIS = 300_000;
  private static final String MARKER = "sandbox-variables-follow";

  /** With -v, the shell prints all that it sources. A test on the last line may give 1. */
  private static final String SOURCING =
      "set -v; . %s; [ $? -le 1 ] && printf '" + MARKER + "\\0' && exec /usr/bin/env -0";

  private static final Pattern EXPORT =
      Pattern.compile(
          "(?m)(?:^|[;&|{(]|then|else|do)[ \\t]*(?:export|declare -x|typeset -x)[ \\t]([^;&|#\\n]*)");
  private static final Set<String> THE_SHELLS_OWN = Set.of("_", "PWD", "OLDPWD", "SHLVL");

  private EnvironmentScript() {}

  public static List<Rule> run(Path script, Path directory, Map<String, Value> process)
      throws IOException {
    if (!Files.isRegularFile(script)) {
      throw new SandboxException(
          "the <environmentScript> " + script + " does not exist. Correct its path, or remove it.");
    }
    List<String> words =
        new ArrayList<>(Platform.HERE.isUnix() ? ScriptHeader.of(script).words() : List.of());
    if (!Platform.HERE.isUnix()) {
      words.addAll(
          List.of("cmd", "/c", "call", script.toString(), "&&", "echo", MARKER + "&&", "set"));
    } else {
      if (words.isEmpty()) {
        words.add(Files.isExecutable(Path.of("/bin/bash")) ? "/bin/bash" : "/bin/sh");
      }
      // A script tells by $0 that it is sourced, and may look there for its directory.
      words.addAll(
          List.of(
              "-c",
              SOURCING.formatted(Words.shellWord(script.toString())),
              script.resolveSibling("sh").toString()));
    }
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    ByteArrayOutputStream sourced = new ByteArrayOutputStream();
    ProcessBuilder builder =
        new ProcessSpec(
                words.stream().map(Value::of).toList(),
                new TreeMap<>(process),
                Directories.create(directory))
            .toProcessBuilder();
    // What it prints may hold values that later rules make secret, so none of it is shown.
    int exitCode =
        new SupervisedProcess(
                builder,
                SupervisedProcess.Supervisor.JAVA,
                Supervision.STRICT,
                SupervisedProcess.NO_INPUT,
                out,
                sourced)
            .await(TIMEOUT_MILLIS)
            .exitCode();
    String text =
        !Platform.HERE.isUnix()
            ? out.toString(ISO_8859_1).replace("\r\n", "\0")
            : out.toString(ISO_8859_1);
    int start = text.indexOf(MARKER + "\0");
    if (exitCode != 0 || start < 0) {
      throw new SandboxException(
          "the <environmentScript> %s ended with exit code %s before its variables could be read. Source it in a shell to see why."
              .formatted(script, exitCode));
    }
    Set<String> exported = exportedIn(sourced.toString(ISO_8859_1));
    List<Rule> rules = new ArrayList<>();
    new TreeMap<>(ProcessEnvironment.parse(text.substring(start)))
        .forEach(
            (name, value) -> {
              if (!THE_SHELLS_OWN.contains(name)
                  && (exported.contains(name) || !value.equals(process.get(name)))) {
                rules.add(
                    new Rule.Assign(new Variable(name, value, Source.SCRIPT, "environmentScript")));
              }
            });
    return rules;
  }

  /** A value that the build has already shows no other trace of having been set. */
  private static Set<String> exportedIn(String source) {
    Set<String> names = new HashSet<>();
    for (Matcher line = EXPORT.matcher(source); line.find(); ) {
      for (String word :
          requireNonNull(line.group(1)).replaceAll("\"[^\"]*\"|'[^']*'", "").split("\\s+", -1)) {
        names.add(word.replaceFirst("=.*", ""));
      }
    }
    return names;
  }
}
