package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.key.VariableDependency;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.recording.Sieve;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Counts the value of a -D in JAVA_TOOL_OPTIONS like that of any other system property. Jenkins
 * puts a random directory there.
 */
public final class ToolOptions implements Inference {
  public static final String VARIABLE = "JAVA_TOOL_OPTIONS";

  /** The JVM splits the value at white space outside quotes. */
  private static final Pattern OPTION = Pattern.compile("(?:[^\\s\"']|\"[^\"]*\"|'[^']*')++");

  private static final Pattern PROPERTY = Pattern.compile("-D([\\w.-]+)=(.*)", Pattern.DOTALL);

  /** The JDK reads such properties before any look-up is recorded. */
  private static final Pattern OF_THE_JDK =
      Pattern.compile(
          "(java|javax|jdk|sun|com\\.sun|user|file|os|path|line|native|std(in|out|err)|awt|graal|jvmci)\\..*");

  /** The properties in this value that count only when they are used. */
  public static Map<String, String> propertiesIn(String options) {
    Map<String, String> properties = new TreeMap<>();
    for (String option : split(options)) {
      Matcher property = PROPERTY.matcher(option);
      if (property.matches() && !OF_THE_JDK.matcher(property.group(1)).matches()) {
        properties.put(
            property.group(1), property.group(2).replaceAll("\"([^\"]*)\"|'([^']*)'", "$1$2"));
      }
    }
    return properties;
  }

  @Override
  public String name() {
    return "tool-options";
  }

  @Override
  public String unsoundIf() {
    return "A library reads that variable itself, or a program that the tests start uses a property in it that is meant for Maven.";
  }

  @Override
  public Optional<String> keyedFormOf(Variable variable, World world) {
    Set<String> given =
        variable.name().equals(VARIABLE) ? givenIn(variable.value().text(), world) : Set.of();
    if (given.isEmpty()) {
      return Optional.empty();
    }
    List<String> rest = new ArrayList<>();
    for (String option : split(variable.value().text())) {
      Matcher property = PROPERTY.matcher(option);
      rest.add(
          property.matches() && given.contains(property.group(1))
              ? "-D" + property.group(1)
              : option);
    }
    return Optional.of(Fork.digestOf(rest, world.layout()).hex());
  }

  @Override
  public Optional<Sieve> sieve(World world) {
    return Optional.of(Sieve.of(List.of(VARIABLE)));
  }

  /** Another JVM gets the same properties, and nothing records which of them it looks up. */
  @Override
  public Reader read(RuleContext context) {
    World world = context.world();
    Set<String> given = givenIn(world.environment().textOf(VARIABLE), world);
    return new Reader() {
      private volatile boolean namesVariable;
      private boolean startedProcess;

      @Override
      public void visit(PathAccess access) {
        String name = Directories.nameOf(access.path());
        startedProcess |= access.wasRun() && !name.equals("java") && !name.startsWith("ld-");
      }

      @Override
      public Consumer<String> open(RunText text) {
        boolean isOwn =
            !given.isEmpty()
                && text.role() == RunText.Role.FOUND
                && context.layout().isMirrored(text.file());
        return piece -> {
          if (isOwn && piece.contains(VARIABLE)) {
            namesVariable = true;
          }
        };
      }

      @Override
      public void afterTexts(RunRecord.Builder record) throws IOException {
        record.dependOn(
            world.stateOf(
                given.stream()
                    .filter(
                        name ->
                            namesVariable
                                || (startedProcess
                                    && !world.properties().incidental().contains(name)))
                    .map(VariableDependency.Property::named)
                    .toList()));
      }
    };
  }

  private static Set<String> givenIn(String options, World world) {
    Set<String> names = propertiesIn(options).keySet();
    names.retainAll(world.properties().states().keySet());
    return names;
  }

  private static List<String> split(String options) {
    return OPTION.matcher(options).results().map(MatchResult::group).toList();
  }
}
