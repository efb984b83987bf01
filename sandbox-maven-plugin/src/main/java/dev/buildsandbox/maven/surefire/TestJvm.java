package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.fork.StartingShell;
import dev.buildsandbox.core.key.GivenProperties;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.maven.adapter.ShellLine;
import dev.buildsandbox.maven.rules.ToolOptions;
import dev.buildsandbox.maven.surefire.dialect.Dialect;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * One JVM that Surefire has asked for.
 *
 * @param process as it is to run
 * @param keyedOptions what stands for its options in the key
 * @param given all system properties that it is given
 */
record TestJvm(
    StartedProcess process,
    BooterFiles booter,
    List<String> keyedOptions,
    TestSetup setup,
    Map<String, String> given,
    Optional<Coverage> coverage) {
  static final String OVER_A_SOCKET =
      "its <forkNode> has the tests report over a socket. Remove that parameter";
  private static final String UNKNOWN =
      "its command line has a form that this release does not know";

  /** Maven passes on every property of its command line, also those that are meant for itself. */
  private static final Pattern INCIDENTAL =
      Pattern.compile(
          "(aether|jansi|org\\.slf4j\\.simpleLogger|org\\.jenkinsci|maven\\.(repo|wagon|resolver|artifact|ext|build\\.cache))\\..*|style\\.color");

  /**
   * Takes the shell that Surefire starts. Throws a {@link SandboxException} with the reason if the
   * JVM cannot be cached.
   */
  static TestJvm behind(StartedProcess shell, Dialect dialect, Layout layout) throws IOException {
    List<String> words = wordsOf(shell);
    Path directory = Path.of(words.remove(0));
    BooterFiles booter =
        BooterFiles.in(words, layout).orElseThrow(() -> new SandboxException(UNKNOWN));
    List<String> options = words.subList(1, booter.firstArgument());
    requireCacheable(booter, options);
    booter.createReportsDirectory();
    if (dialect.watchesMaven()) {
      Collections.replaceAll(words, booter.name(), booter.copyWithoutMavensId());
    }
    List<String> keyed = new ArrayList<>();
    Value toolOptions = shell.variables().get(ToolOptions.VARIABLE);
    Map<String, String> inherited =
        ToolOptions.propertiesIn(toolOptions == null ? "" : toolOptions.text());
    Map<String, String> given = new TreeMap<>(inherited);
    for (String option : options) {
      keyed.add(booter.keyed(option));
      if (option.startsWith("-D")) {
        String[] pair = option.substring(2).split("=", 2);
        given.put(pair[0], pair.length > 1 ? pair[1] : "");
      }
    }
    given.putAll(booter.systemProperties());
    TestSetup setup =
        new TestSetup(
            booter.classpath(options),
            propertiesOf(List.of(inherited, booter.systemProperties()), layout),
            booter.reportsDirectory(),
            booter.outline(options));
    Optional<Coverage> coverage = Coverage.divert(options, directory, booter.scratch("coverage"));
    return new TestJvm(
        new StartingShell(shell).skipTo(directory, words), booter, keyed, setup, given, coverage);
  }

  /**
   * Whether the JVM behind this shell is to learn its test classes one by one. Throws as {@link
   * #behind} does.
   */
  static boolean takesTestsFromInput(StartedProcess shell, Layout layout) throws IOException {
    List<String> words = wordsOf(shell);
    BooterFiles booter =
        BooterFiles.in(words, layout).orElseThrow(() -> new SandboxException(UNKNOWN));
    requireCacheable(booter, words);
    return booter.takesTestsFromInput();
  }

  /**
   * All that tells it from the first JVM of its execution, as {@code ${surefire.forkNumber}} does,
   * but for its properties.
   */
  List<String> differencesTo(TestJvm first) {
    List<String> own = new ArrayList<>();
    if (!keyedOptions.equals(first.keyedOptions)) {
      own.addAll(keyedOptions);
    }
    if (!booter.keyedSettings().equals(first.booter.keyedSettings())) {
      own.addAll(booter.keyedSettings().values());
    }
    if (!process.directory().equals(first.process.directory())) {
      own.add(process.directory().toString());
    }
    process
        .variablesUnlike(first.process)
        .forEach((name, value) -> Collections.addAll(own, name, value.octets()));
    return own;
  }

  /** Where its events wait until it has ended. */
  Path spool() {
    return booter.scratch("events");
  }

  private static List<String> wordsOf(StartedProcess shell) {
    return ShellLine.wordsOf(shell).orElseThrow(() -> new SandboxException(UNKNOWN));
  }

  private static void requireCacheable(BooterFiles booter, List<String> options) {

    if (!booter.talksThroughPipes()) {
      throw new SandboxException(OVER_A_SOCKET);
    }
    if (options.stream().anyMatch(option -> option.matches("-(agentlib:jdwp|Xrunjdwp).*"))) {
      throw new SandboxException("a debugger is to attach to it");
    }
  }

  /** A property that is given twice has each of its values for a while. */
  private static GivenProperties propertiesOf(List<Map<String, String>> sources, Layout layout) {
    SortedMap<String, String> states = new TreeMap<>();
    for (Map<String, String> source : sources) {
      source.forEach(
          (name, value) ->
              states.merge(name, Fork.digestOf(List.of(value), layout).toString(), String::concat));
    }
    SortedSet<String> incidental = new TreeSet<>(states.keySet());
    incidental.removeIf(name -> !INCIDENTAL.matcher(name).matches() && !Setting.isKey(name));
    return new GivenProperties(states, incidental);
  }
}
