package dev.buildsandbox.core.env;

import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Spelling;
import dev.buildsandbox.core.base.Words;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The settings in force, each from the first source that has it. */
public final class Settings {
  static final String PREFIX = "sandbox.";
  static final String ENV_PREFIX = PREFIX + "env.";
  static final String PLATFORM_PREFIX = PREFIX + "remote.platform.";
  static final String VARIABLE_PREFIX = "MAVEN_SANDBOX_";

  /** A value, and where it was found. */
  record Found(Value value, Source source, String origin) {}

  private final Map<String, Found> found;
  private final Map<String, Value> process;
  private final Map<String, Value> ofMaven;
  private final Path projectRoot;
  private final Path userHome;

  Settings(Map<String, Found> found, Map<String, Value> process, Path projectRoot, Path userHome) {
    this(found, process, process, projectRoot, userHome);
  }

  private Settings(
      Map<String, Found> found,
      Map<String, Value> process,
      Map<String, Value> ofMaven,
      Path projectRoot,
      Path userHome) {
    this.found = found;
    this.process = process;
    this.ofMaven = ofMaven;
    this.projectRoot = projectRoot;
    this.userHome = userHome;
  }

  /** The environment that the build was started with, or that another plugin gives its process. */
  public Map<String, Value> process() {
    return process;
  }

  /** What a step's rules can admit, with these variables of an image. */
  public ValueSources valueSources(Map<String, Value> image) {
    return new ValueSources(variables(), image, process, ofMaven);
  }

  public Path userHome() {
    return userHome;
  }

  public String text(Setting setting) {
    Found value = found.get(setting.key());
    String text = value == null ? "" : value.value().text().strip();
    return text.isEmpty() ? setting.defaultValue() : text;
  }

  /** The items of a list with commas or spaces between them. */
  public List<String> words(Setting setting) {
    return wordsIn(text(setting));
  }

  public static List<String> wordsIn(String list) {
    return Words.split(list, ", \t\r\n\u00a0");
  }

  public boolean isSet(Setting setting) {
    return found.containsKey(setting.key());
  }

  public String origin(Setting setting) {
    Found value = found.get(setting.key());
    return value == null ? "default" : value.origin();
  }

  public boolean flag(Setting setting) {
    return parseFlag(describe(setting), text(setting));
  }

  /**
   * Whether one of the settings that take over another plugin's work is on, and not overruled by
   * {@code sandbox.enabled}.
   */
  public boolean adopts(Setting kind) {
    return flag(Setting.ENABLED) && flag(kind);
  }

  public static boolean parseFlag(String what, String text) {
    return switch (text.strip().toLowerCase(Locale.ROOT)) {
      case "true" -> true;
      case "false" -> false;
      default -> throw Spelling.unknown(what, text, List.of("true", "false"));
    };
  }

  public static int parseNumber(String element, String text) {
    try {
      return Integer.parseInt(text.strip());
    } catch (NumberFormatException e) {
      throw new SandboxException(
          "%s holds '%s', which is not a whole number. Give digits only, without a unit."
              .formatted(element, text));
    }
  }

  public <E extends Enum<E>> E choice(Setting setting, Class<E> type) {
    return Spelling.parse(type, describe(setting), text(setting));
  }

  /** A relative path starts at the project's root, so that it means the same in every module. */
  public Path path(Setting setting) {
    return resolve(text(setting));
  }

  public Path resolve(String path) {
    return projectRoot.resolve(expandHome(path)).normalize();
  }

  public String expandHome(String path) {
    return path.equals("~") || path.startsWith("~/") ? userHome + path.substring(1) : path;
  }

  /** A count, or a size such as {@code 500MB}, in which a kilobyte has 1,024 bytes. */
  public long quantity(Setting setting) {
    String text = text(setting).toUpperCase(Locale.ROOT);
    Matcher parts = Pattern.compile("(\\d{1,15}(?:\\.\\d+)?) ?(?:([KMGT])I?)?B?").matcher(text);
    if (!parts.matches()) {
      throw new SandboxException(
          "the %s '%s' is not a number. Write it like %s."
              .formatted(describe(setting), text(setting), setting.defaultValue()));
    }
    int power = parts.group(2) == null ? 0 : "KMGT".indexOf(parts.group(2)) + 1;
    return (long) (Double.parseDouble(parts.group(1)) * Math.pow(1024, power));
  }

  /** The values that {@code sandbox.env.NAME} supplies. */
  public List<Variable> variables() {
    List<Variable> variables = new ArrayList<>();
    for (Map.Entry<String, Found> entry : found.entrySet()) {
      if (entry.getKey().startsWith(ENV_PREFIX)) {
        String name = Variable.requireValidName(entry.getKey().substring(ENV_PREFIX.length()));
        variables.add(new Variable(name, entry.getValue().value(), entry.getValue().source(), ""));
      }
    }
    return variables;
  }

  /** The values of {@code sandbox.remote.platform.NAME}. */
  public SortedMap<String, String> platform() {
    SortedMap<String, String> platform = new TreeMap<>();
    for (Map.Entry<String, Found> entry : found.entrySet()) {
      if (entry.getKey().startsWith(PLATFORM_PREFIX)) {
        platform.put(
            entry.getKey().substring(PLATFORM_PREFIX.length()), entry.getValue().value().text());
      }
    }
    return platform;
  }

  /** Returns these settings with a parameter of one execution in the place of a setting. */
  public Settings with(Setting setting, String parameter, @Nullable String value) {
    Map<String, Found> own = new TreeMap<>(found);
    if (value != null) {
      own.put(setting.key(), new Found(Value.of(value), Source.PROPERTY, "<" + parameter + ">"));
    }
    return new Settings(own, process, ofMaven, projectRoot, userHome);
  }

  /** Returns these settings as if the build's environment lacked the variables with such values. */
  public Settings withoutVariables(Predicate<String> value) {
    Map<String, Value> rest = new HashMap<>(process);
    rest.values().removeIf(candidate -> value.test(candidate.text()));
    return new Settings(found, rest, projectRoot, userHome);
  }

  /** Returns these settings for work in this JVM, which no {@code sandbox.env.NAME} can reach. */
  public Settings withoutSuppliedVariables() {
    Map<String, Found> own = new TreeMap<>(found);
    own.keySet().removeIf(key -> key.startsWith(ENV_PREFIX));
    return new Settings(own, process, ofMaven, projectRoot, userHome);
  }

  /** Returns these settings for a process that is given these variables. */
  public Settings withVariables(Map<String, Value> variables) {
    return new Settings(found, variables, ofMaven, projectRoot, userHome);
  }

  /**
   * Returns these settings for a process whose POM names these variables. A temporary directory
   * among them is kept, even if Maven has the same.
   */
  public Settings withGivenTemp(Predicate<String> isGiven) {
    Map<String, Value> inherited = new HashMap<>(ofMaven);
    for (String name : Base.TEMP_NAMES) {
      if (isGiven.test(name)) {
        inherited.remove(name);
      }
    }
    return new Settings(found, process, inherited, projectRoot, userHome);
  }

  /** Whether the process has this variable from Maven, and not from the plugin that starts it. */
  public boolean isInherited(String name) {
    return Objects.equals(process.get(name), ofMaven.get(name));
  }

  /** Where each setting without a fixed name comes from. */
  public SortedMap<String, String> originsOfNamed() {
    SortedMap<String, String> origins = new TreeMap<>();
    found.forEach((key, value) -> origins.put(key, value.origin()));
    for (Setting setting : Setting.values()) {
      origins.remove(setting.key());
    }
    return origins;
  }

  /** Leaves out the values for variables, which may be secret. */
  public void addTo(Hasher hasher) {
    hasher.add("places", projectRoot.toString(), userHome.toString());
    for (Map.Entry<String, Found> setting : found.entrySet()) {
      hasher.add(
          setting.getKey(),
          setting.getKey().startsWith(ENV_PREFIX) ? "" : setting.getValue().value().octets());
    }
  }

  /** Present if the files that commands use are not to be observed. */
  public Optional<String> whyFilesUnobserved() {
    Setting last = flag(Setting.OBSERVE) ? Setting.OBSERVE_FILES : Setting.OBSERVE;
    return flag(last) ? Optional.empty() : Optional.of(last.key() + " is false");
  }

  public String describe(Setting setting) {
    return "value of " + setting.key() + " (from " + origin(setting) + ")";
  }
}
