package dev.buildsandbox.maven.stamps;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.JarContent;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.step.StepId;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.codehaus.plexus.util.SelectorUtils;

/**
 * What the settings {@code sandbox.ignore.*} say of one step: the values that are not to count,
 * though their presence does.
 */
public final class Stamps {

  private static final List<Setting> SETTINGS =
      List.of(
          Setting.IGNORE_FILES,
          Setting.IGNORE_KEYS,
          Setting.IGNORE_PROPERTIES,
          Setting.IGNORE_VARIABLES,
          Setting.IGNORE_ADDRESSES);

  /** An entry that starts with the name of a step and an at sign is for that step alone. */
  private static final Pattern FOR_ONE_STEP = Pattern.compile("([^/*@]+)@(.*)");

  /** For a step that the settings for stamps do not reach. */
  public static final Stamps NONE = new Stamps(Map.of());

  private final Map<Setting, List<String>> entries;

  private Stamps(Map<Setting, List<String>> entries) {
    this.entries = entries;
  }

  public static Stamps of(Settings settings, StepId id) {
    Map<Setting, List<String>> entries = new EnumMap<>(Setting.class);
    for (Setting setting : SETTINGS) {
      for (String typed : settings.words(setting)) {
        Matcher limited = FOR_ONE_STEP.matcher(typed);
        boolean isLimited = limited.matches();
        String entry =
            checked(isLimited ? requireNonNull(limited.group(2)) : typed, setting, settings);
        if (!isLimited || id.isCalled(requireNonNull(limited.group(1)))) {
          entries.computeIfAbsent(setting, none -> new ArrayList<>()).add(entry);
        }
      }
    }
    return new Stamps(entries);
  }

  /** The names of the executions that the entries of each setting are limited to. */
  public static Map<Setting, List<String>> stepsNamedIn(Settings settings) {
    Map<Setting, List<String>> named = new EnumMap<>(Setting.class);
    for (Setting setting : SETTINGS) {
      for (String typed : settings.words(setting)) {
        Matcher limited = FOR_ONE_STEP.matcher(typed);
        if (limited.matches()) {
          named
              .computeIfAbsent(setting, none -> new ArrayList<>())
              .add(requireNonNull(limited.group(1)).replaceFirst("#.*", ""));
        }
      }
    }
    return named;
  }

  public void addTo(Fingerprint.Builder key) {
    entries.forEach((setting, list) -> key.list(setting.key(), list));
  }

  /** Changes whenever the digest of a file could. */
  public String signature() {
    return entriesOf(Setting.IGNORE_FILES) + " " + entriesOf(Setting.IGNORE_KEYS);
  }

  public boolean ignoresVariable(String name) {
    return anyMatches(entriesOf(Setting.IGNORE_VARIABLES), name);
  }

  public boolean ignoresAddressesOf(String host) {
    return anyMatches(entriesOf(Setting.IGNORE_ADDRESSES), host);
  }

  public boolean ignoresProperty(String name) {
    return anyMatches(entriesOf(Setting.IGNORE_PROPERTIES), name);
  }

  public boolean concernsFiles() {
    return entries.containsKey(Setting.IGNORE_FILES) || entries.containsKey(Setting.IGNORE_KEYS);
  }

  /**
   * Whether anything in this file is ignored. An entry of a jar has the jar's name, a slash and its
   * own.
   */
  public boolean concerns(String name) {
    return ignoresFile(name) || !keysIn(name).isEmpty();
  }

  /** What stands for the entries of this jar that these stamps concern. */
  public JarContent.PartialDigests inJar(String jar) {
    return new JarContent.PartialDigests() {
      @Override
      public Optional<Digest> of(String entry, InputStream content) throws IOException {
        return concerns(jar + "/" + entry)
            ? Optional.of(digestOf(jar + "/" + entry, content.readAllBytes()))
            : Optional.empty();
      }

      @Override
      public String signature() {
        return concernsFiles() ? Stamps.this.signature() + jar : "";
      }
    };
  }

  public boolean ignoresValue(String name, String key) {
    return ignoresFile(name) || ignoresKey(name, key);
  }

  /** What stands for the content of a file that these stamps concern. */
  public Digest digestOf(String name, byte[] content) {
    if (ignoresFile(name)) {
      return new Hasher().add("ignored").finish();
    }
    List<String> ignored = keysIn(name);
    Optional<SortedMap<String, String>> values = KeysAndValues.parse(name, content);
    values.ifPresent(all -> all.replaceAll((key, value) -> anyMatches(ignored, key) ? "" : value));
    return values
        .map(all -> new Hasher().addPairs("key", all).finish())
        .orElseGet(() -> Digest.of(content));
  }

  public boolean ignoresFile(String name) {
    for (String pattern : entriesOf(Setting.IGNORE_FILES)) {
      if (matchesPath(pattern, name)) {
        return true;
      }
    }
    return false;
  }

  boolean ignoresKey(String name, String key) {
    return anyMatches(keysIn(name), key);
  }

  private List<String> keysIn(String name) {
    List<String> keys = new ArrayList<>();
    for (String entry : entriesOf(Setting.IGNORE_KEYS)) {
      int hash = entry.indexOf('#');
      if (matchesPath(entry.substring(0, hash), name)) {
        keys.add(entry.substring(hash + 1));
      }
    }
    return keys;
  }

  private List<String> entriesOf(Setting setting) {
    return entries.getOrDefault(setting, List.of());
  }

  private static boolean matchesPath(String pattern, String name) {
    return SelectorUtils.matchPath(
        pattern.replaceFirst("^/", ""), name.replaceFirst("^/", ""), "/", true);
  }

  private static boolean anyMatches(List<String> patterns, String name) {
    for (String pattern : patterns) {
      if (SelectorUtils.match(pattern, name)) {
        return true;
      }
    }
    return false;
  }

  private static String checked(String entry, Setting setting, Settings settings) {
    String file = entry.replaceFirst("#.*", "").replace('\\', '/');
    String problem =
        switch (setting) {
          case IGNORE_KEYS ->
              !entry.matches(".+#.+")
                  ? "Give a file, a # and a key, such as **/git.properties#git.commit.id"
                  : !KeysAndValues.hasKeys(file)
                      ? "Only a file that ends in .properties or MANIFEST.MF has keys. List any other in "
                          + Setting.IGNORE_FILES.key()
                      : "";
          case IGNORE_FILES ->
              entry.contains("#")
                  ? "To ignore only some keys of a file, list them in " + Setting.IGNORE_KEYS.key()
                  : file.replaceAll("[*/.]", "").isEmpty()
                      ? "That would ignore every file. Name the one that holds the stamp, such as **/build-stamp.txt"
                      : "";
          default ->
              entry.contains("=")
                      || (setting == Setting.IGNORE_ADDRESSES && !entry.matches("[\\w.*-]+"))
                      || entry.replace("*", "").isEmpty()
                  ? "Give only names, such as "
                      + (setting == Setting.IGNORE_VARIABLES
                          ? "GITHUB_SHA"
                          : setting == Setting.IGNORE_ADDRESSES
                              ? "repo.example.org"
                              : "server.port")
                      + ", with * for any characters in one"
                  : "";
        };
    if (!problem.isEmpty()) {
      throw new SandboxException(
          "the %s holds '%s'. %s.".formatted(settings.describe(setting), entry, problem));
    }
    return setting == Setting.IGNORE_FILES || setting == Setting.IGNORE_KEYS
        ? file + entry.substring(file.length())
        : entry;
  }
}
