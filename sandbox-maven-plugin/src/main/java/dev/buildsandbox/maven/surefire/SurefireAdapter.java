package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.fork.StartingShell;
import dev.buildsandbox.core.key.GivenProperties;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.surefire.dialect.Dialect;
import dev.buildsandbox.maven.surefire.rules.ToolOptions;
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

/** Adapts the JVM in which Surefire or Failsafe runs tests. */
public final class SurefireAdapter implements Adapter {

  private static final String UNKNOWN =
      "its command line has a form that this release does not know";

  private static final String NEWER_PLUGIN =
      """
  <plugin>
    <artifactId>%s</artifactId>
    <version>3.5.4</version>
  </plugin>"""
          .indent(4)
          .stripTrailing();

  /** They set all system properties, and report them all. */
  private static final List<String> RUNNER =
      List.of(
          "org.apache.maven.surefire.booter.PropertiesWrapper",
          "org.apache.maven.surefire.api.util.internal.ObjectUtils",
          "org.apache.maven.surefire.util.internal.ObjectUtils",
          "org.apache.maven.surefire.booter.ForkingRunListener");

  /** Maven passes on every property of its command line, also those that are meant for itself. */
  private static final Pattern INCIDENTAL =
      Pattern.compile(
          "(aether|jansi|org\\.slf4j\\.simpleLogger|org\\.jenkinsci|maven\\.(repo|wagon|resolver|artifact|ext|build\\.cache))\\..*|style\\.color");

  @Override
  public Optional<String> obstacleIn(Starter starter) {
    if (parameter(starter, "isSkip").equals("true")
        || parameter(starter, "isSkipTests").equals("true")) {
      return Optional.empty();
    }
    if (Dialect.of(starter.version()).isEmpty()) {
      return Optional.of(
          "version %s of its plugin is too old. Put this into the <plugins> of the POM:\n%s"
              .formatted(starter.version(), NEWER_PLUGIN.formatted(starter.plugin())));
    }
    if (List.of("never", "none").contains(parameter(starter, "getForkMode"))) {
      return Optional.of("with forkMode never, the tests run inside Maven");
    }
    return parameter(starter, "getForkCount").strip().equals("0")
        ? Optional.of("with forkCount 0, the tests run inside Maven")
        : Optional.empty();
  }

  @Override
  public Adapted adapt(StartedProcess process, Starter starter) throws IOException {
    Layout layout = starter.layout();
    Dialect dialect = Dialect.of(starter.version()).orElseThrow();
    List<String> words =
        ShellLine.wordsOf(process).orElseThrow(() -> new SandboxException(UNKNOWN));
    Path directory = Path.of(words.remove(0));
    BooterFiles booter =
        BooterFiles.in(words, layout).orElseThrow(() -> new SandboxException(UNKNOWN));
    List<String> options = words.subList(1, booter.firstArgument());
    requireCacheable(booter, options);

    booter.createReportsDirectory();
    if (dialect.watchesMaven()) {
      Collections.replaceAll(words, booter.name(), booter.copyWithoutMavensId());
    }
    SortedMap<String, String> settings = booter.keyedSettings();
    settings.put(
        "forkedProcessTimeoutInSeconds", parameter(starter, "getForkedProcessTimeoutInSeconds"));
    // A test that takes a resource's URL for its path passes only where the two read the same.
    if (needsEscaping(layout.workspace()) || needsEscaping(layout.localRepository())) {
      settings.put(TestWork.PATH_CHARACTERS, "some are escaped in a URL");
    }
    List<String> keyed = new ArrayList<>();
    Value toolOptions = process.variables().get(ToolOptions.VARIABLE);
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
    SurefireProtocol protocol =
        new SurefireProtocol(dialect, given, coverage, booter.scratch("events"));
    return new Adapted(
        new Fork(
            new StartingShell(process).skipTo(directory, words),
            keyed,
            settings,
            List.of(booter.directory()),
            key ->
                new TestWork(
                    key, setup, RUNNER, Optional.of(protocol.reports()), starter.advised()),
            protocol),
        booter.onlyTestClass());
  }

  @Override
  public ForkedWork.Factory parseWork(RowReader rows) throws IOException {
    return TestWork.parse(rows);
  }

  private static boolean needsEscaping(Path path) {
    return !path.toUri().toASCIIString().contains(path.toString());
  }

  private static void requireCacheable(BooterFiles booter, List<String> options) {
    if (booter.takesTestsFromInput()) {
      throw new SandboxException(
          "with forkCount above 1 and reuseForks, a JVM learns its tests only while it runs. Set forkCount to 1, or reuseForks to false");
    }
    if (!booter.talksThroughPipes()) {
      throw new SandboxException(
          "its <forkNode> has the tests report over a socket. Remove that parameter");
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

  private static String parameter(Starter starter, String getter) {
    try {
      return String.valueOf(starter.mojo().getClass().getMethod(getter).invoke(starter.mojo()));
    } catch (ReflectiveOperationException e) {
      return "unknown";
    }
  }
}
