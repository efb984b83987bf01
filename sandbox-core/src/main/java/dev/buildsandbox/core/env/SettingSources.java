package dev.buildsandbox.core.env;

import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.base.Spelling;
import dev.buildsandbox.core.base.Words;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Everything that can hold a setting.
 *
 * @param projectRoot where a relative path starts, unless it is in a file of another project
 * @param projects the directories whose {@code .mvn} counts, of which the first one wins
 */
public record SettingSources(
    Map<String, String> commandLine,
    Map<String, Value> process,
    Map<String, String> projectProperties,
    Path projectRoot,
    List<Path> projects,
    Path userHome) {
  private static final String SHARED_FILE = ".mvn/sandbox.properties";
  private static final String LOCAL_FILE = ".mvn/sandbox.local.properties";
  private static final List<Setting> PATHS =
      List.of(
          Setting.HOME,
          Setting.WORKSPACE,
          Setting.TOOL_CACHES,
          Setting.AGAINST,
          Setting.REMOTE_CA_CERTIFICATE);
  private static final String PLATFORM_VARIABLE_PREFIX =
      Settings.VARIABLE_PREFIX + "REMOTE_PLATFORM_";
  private static final String ENV_VARIABLE_PREFIX = Settings.VARIABLE_PREFIX + "ENV_";

  public SettingSources(
      Map<String, String> commandLine,
      Map<String, Value> process,
      Map<String, String> projectProperties,
      Path projectRoot,
      Path userHome) {
    this(commandLine, process, projectProperties, projectRoot, List.of(projectRoot), userHome);
  }

  /** The files of settings that this directory's {@code .mvn} has. */
  public static List<Path> filesOf(Path project) {
    return Stream.of(SHARED_FILE, LOCAL_FILE)
        .map(project::resolve)
        .filter(Files::isRegularFile)
        .toList();
  }

  /** Warnings are for names that may belong to somebody else, and for text that may be misread. */
  public Settings read(Consumer<String> warnings) {
    Map<String, Settings.Found> found = new TreeMap<>();
    addAll(found, withPrefix(commandLine), Source.PROPERTY, "the command line");
    addVariables(found);
    Map<String, Settings.Found> shared = new TreeMap<>();
    for (Path project : projects) {
      Map<String, String> local = readIn(project, LOCAL_FILE, warnings);
      local.keySet().removeAll(shared.keySet());
      addAll(found, local, Source.LOCAL_FILE, project.resolve(LOCAL_FILE).toString());
      addAll(
          shared,
          readIn(project, SHARED_FILE, warnings),
          Source.PROJECT_FILE,
          project.resolve(SHARED_FILE).toString());
    }
    addAll(
        found,
        oursAmong(withPrefix(projectProperties), warnings),
        Source.PROPERTY,
        "the POM's properties");
    shared.forEach(found::putIfAbsent);
    addFile(found, userHome.resolve(".m2/sandbox.properties"), Source.USER_FILE, warnings);
    return new Settings(found, process, projectRoot, userHome);
  }

  private Map<String, String> readIn(Path project, String file, Consumer<String> warnings) {
    Map<String, String> values =
        new TreeMap<>(PropertiesFile.read(project.resolve(file), warnings));
    if (!project.equals(projectRoot)) {
      for (Setting setting : PATHS) {
        values.computeIfPresent(
            setting.key(),
            (key, value) ->
                setting == Setting.TOOL_CACHES
                    ? String.join(
                        ",",
                        Words.split(value, ",").stream()
                            .map(path -> startingAt(project, path.strip()))
                            .toList())
                    : startingAt(project, value));
      }
    }
    return values;
  }

  /** A path in a file starts beside that file's {@code .mvn}. */
  private static String startingAt(Path project, String path) {
    return path.matches("|~|~/.*|\\*\\*[/\\\\].*") || new File(path).isAbsolute()
        ? path
        : project + "/" + path;
  }

  private void addVariables(Map<String, Settings.Found> found) {
    for (Map.Entry<String, Value> variable : process.entrySet()) {
      String name = variable.getKey();
      if (name.startsWith(Settings.VARIABLE_PREFIX)) {
        String key =
            name.startsWith(ENV_VARIABLE_PREFIX)
                ? Settings.ENV_PREFIX + name.substring(ENV_VARIABLE_PREFIX.length())
                : keyOfVariable(name);
        found.putIfAbsent(
            key, new Settings.Found(variable.getValue(), Source.VARIABLE, "the variable " + name));
      }
    }
  }

  private static String keyOfVariable(String name) {
    if (name.startsWith(PLATFORM_VARIABLE_PREFIX)) {
      return Settings.PLATFORM_PREFIX + name.substring(PLATFORM_VARIABLE_PREFIX.length());
    }
    Map<String, String> keys = new HashMap<>();
    for (Setting setting : Setting.values()) {
      keys.put(setting.variable(), setting.key());
    }
    String key = keys.get(name);
    if (key == null) {
      throw Spelling.unknown("setting in the environment:", name, keys.keySet());
    }
    return key;
  }

  private static void addFile(
      Map<String, Settings.Found> found, Path file, Source source, Consumer<String> warnings) {
    addAll(found, PropertiesFile.read(file, warnings), source, file.toString());
  }

  private static void addAll(
      Map<String, Settings.Found> found, Map<String, String> values, Source source, String origin) {
    for (Map.Entry<String, String> value : values.entrySet()) {
      if (!isKnown(value.getKey())) {
        throw Spelling.unknown(
            "setting in " + origin + ":", value.getKey(), validKeys(value.getKey()));
      }
      found.putIfAbsent(
          value.getKey(),
          new Settings.Found(Value.of(Locales.requireDecoded(value.getValue())), source, origin));
    }
  }

  /** A POM may well have a property such as {@code sandbox.url} for purposes of its own. */
  private static Map<String, String> oursAmong(
      Map<String, String> properties, Consumer<String> warnings) {
    for (Iterator<String> keys = properties.keySet().iterator(); keys.hasNext(); ) {
      String key = keys.next();
      if (isKnown(key)) {
        continue;
      }
      String nearest = Spelling.nearest(key, validKeys(key));
      if (!Spelling.isSlipOf(
          key.substring(Settings.PREFIX.length()), nearest.substring(Settings.PREFIX.length()))) {
        warnings.accept(
            "the property %s is not a setting, and has no effect on steps. The nearest setting is %s."
                .formatted(key, nearest));
        keys.remove();
      }
    }
    return properties;
  }

  private static Map<String, String> withPrefix(Map<String, String> properties) {
    Map<String, String> ours = new TreeMap<>();
    for (Map.Entry<String, String> property : properties.entrySet()) {
      // By convention, such a property holds the version of this plugin.
      if (property.getKey().startsWith(Settings.PREFIX)
          && (!property.getKey().endsWith(".version") || isKnown(property.getKey()))) {
        ours.put(property.getKey(), property.getValue());
      }
    }
    return ours;
  }

  private static boolean isKnown(String key) {
    return key.startsWith(Settings.PLATFORM_PREFIX) || validKeys(key).contains(key);
  }

  private static List<String> validKeys(String typed) {
    List<String> keys = new ArrayList<>();
    for (Setting setting : Setting.values()) {
      keys.add(setting.key());
    }
    String name =
        typed.startsWith(Settings.ENV_PREFIX)
            ? typed.substring(Settings.ENV_PREFIX.length())
            : typed.substring(typed.lastIndexOf('.') + 1);
    if (typed.startsWith(Settings.ENV_PREFIX) || name.equals(name.toUpperCase(Locale.ROOT))) {
      keys.add(Settings.ENV_PREFIX + (name.isEmpty() ? "NAME" : name));
    }
    return keys;
  }
}
