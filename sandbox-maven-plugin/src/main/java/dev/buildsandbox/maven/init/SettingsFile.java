package dev.buildsandbox.maven.init;

import dev.buildsandbox.core.env.PropertiesFile;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Has {@code sandbox.properties} switch on all that can be cached, unless it says otherwise
 * already.
 */
final class SettingsFile {
  private record Switch(Setting setting, String comment) {}

  private static final List<Switch> SWITCHES =
      List.of(
          new Switch(Setting.ADOPT_TESTS, "Cache the tests of Surefire and Failsafe."),
          new Switch(
              Setting.ADOPT_MOJOS, "Cache javac, and checkers such as Checkstyle and Spotless."),
          new Switch(
              Setting.ADOPT_FORKS,
              "Cache the tools that other plugins start, such as npm, protoc and Javadoc."),
          new Switch(Setting.ADOPT_CACHE, "Cache the executions of exec-maven-plugin."));

  private final UsersFile file;
  private final Map<String, String> present;

  SettingsFile(UsersFile file) {
    this.file = file;
    this.present = PropertiesFile.read(file.path(), warning -> {});
  }

  /** Returns what it has done, as the rest of a sentence that starts with the file. */
  String switchOn() {
    List<Switch> missing =
        SWITCHES.stream().filter(one -> !present.containsKey(one.setting.key())).toList();
    if (missing.isEmpty()) {
      return "has all its settings already";
    }
    file.appendParagraph(
        missing.stream()
            .map(one -> "# " + one.comment + "\n" + one.setting.key() + "=true\n")
            .collect(Collectors.joining()));
    return missing.size() == SWITCHES.size()
        ? "now switches on the cache for the tests, the compiler, the checkers and outside tools"
        : "now sets "
            + String.join(", ", missing.stream().map(one -> one.setting.key()).toList())
            + " to true";
  }

  /** The settings with which the user has switched something off. */
  List<String> switchedOff() {
    return Stream.concat(
            Stream.of(Setting.ENABLED, Setting.ADOPT), SWITCHES.stream().map(Switch::setting))
        .map(Setting::key)
        .filter(key -> !present.getOrDefault(key, "").isBlank())
        .filter(
            key ->
                !Settings.parseFlag(
                    "value of " + key + " (from " + file.path() + ")",
                    present.getOrDefault(key, "")))
        .toList();
  }

  /**
   * Adds a line as a comment that would ignore these stamps. Returns false if the file names them
   * all already.
   */
  boolean offerToIgnore(List<KnownStamp> stamps) {
    if (stamps.stream().allMatch(stamp -> file.text().contains(stamp.keys()))) {
      return false;
    }
    // A later line takes the place of an earlier one.
    Set<String> entries =
        new LinkedHashSet<>(Settings.wordsIn(present.getOrDefault(Setting.IGNORE_KEYS.key(), "")));
    stamps.forEach(stamp -> entries.add(stamp.keys()));
    file.appendParagraph(
        """
        # This build writes %s into a file that tests may read.
        # Without its #, the next line keeps that from running them again, but a test that depends on the value gets a stale pass.
        #%s=%s
        """
            .formatted(
                KnownStamp.describe(stamps),
                Setting.IGNORE_KEYS.key(),
                escaped(String.join(", ", entries))));
    return true;
  }

  /** The result is ASCII, and so is right in the file's encoding whatever that is. */
  private static String escaped(String value) {
    return value
        .replace("\\", "\\\\")
        .chars()
        .mapToObj(next -> next < 0x7f ? Character.toString(next) : "\\u%04x".formatted(next))
        .collect(Collectors.joining());
  }
}
