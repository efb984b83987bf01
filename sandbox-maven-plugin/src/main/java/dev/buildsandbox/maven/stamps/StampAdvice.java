package dev.buildsandbox.maven.stamps;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.env.Credentials;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.Miss;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Names what changed inside a file or a jar. If nothing but possible stamps did, it offers the
 * lines that would have made the miss a hit.
 */
public final class StampAdvice {
  /** git-commit-id sets dozens of stamps, and changes other ones of them with each commit. */
  private static final String GIT_STAMPS = "git.";

  private static final int MAX_GIT_STAMPS_BY_NAME = 3;

  private static final List<String> RESOURCES = List.of("src/main/resources", "src/test/resources");
  private static final Pattern PLAIN = Pattern.compile("[\\w./$+~-]+");

  private final KeyedStep keyed;
  private final SortedMap<String, String> before;
  private final Stamps stamps;
  private final Map<String, SortedMap<String, Outline.Change>> changesByFile = new HashMap<>();
  private final Map<Setting, Set<String>> lines = new EnumMap<>(Setting.class);

  private StampAdvice(KeyedStep keyed, StoredResult earlier) {
    this.keyed = keyed;
    this.before = earlier.exemptions().outline();
    this.stamps = Stamps.of(keyed.settings(), keyed.step().id());
  }

  /**
   * Puts the user's own edits first among the reasons, says what changed in each file, and adds the
   * offer.
   */
  public static Miss explain(KeyedStep keyed, Miss miss) {
    if (miss.earlier().isEmpty()) {
      return miss;
    }
    StampAdvice advice = new StampAdvice(keyed, miss.earlier().get());
    Map<Boolean, List<Reason>> byPriority =
        miss.reasons().stream()
            .collect(
                Collectors.partitioningBy(
                    reason ->
                        reason.kind().compareTo(Reason.Kind.WITHDRAWN) <= 0
                            || advice.isEdit(reason)));
    List<Reason> reasons =
        Stream.of(true, false)
            .flatMap(isFirst -> byPriority.getOrDefault(isFirst, List.of()).stream())
            .map(advice::withDetail)
            .toList();
    return new Miss(reasons, miss.earlier(), advice.offer(reasons));
  }

  /** Says which entry of a jar, or which key of a file, has changed. */
  private Reason withDetail(Reason reason) {
    SortedMap<String, Outline.Change> changes =
        isAboutAFile(reason) ? changesIn(reason.name()) : new TreeMap<>();
    List<String> inside = new ArrayList<>();
    for (String part : changes.keySet()) {
      String rest = part.substring(reason.name().length()).replaceFirst("^(!/|#)", "");
      if (!part.endsWith("#")) {
        inside.add(rest.isEmpty() ? "classes" : rest);
      }
    }
    return inside.isEmpty()
        ? reason
        : reason.worded(reason.describe() + " in " + Words.some(inside, 1));
  }

  /** Empty unless the lines would take away every one of the reasons. */
  private Optional<String> offer(List<Reason> reasons) {
    lines.clear();
    for (Reason reason : reasons) {
      // A hit restores what a clean has removed.
      if (reason.kind() != Reason.Kind.FIRST_RUN
          && reason.kind() != Reason.Kind.OUTPUT_CHANGED
          && !addEntriesFor(reason)) {
        return Optional.empty();
      }
    }
    lines.computeIfPresent(
        Setting.IGNORE_PROPERTIES,
        (setting, names) -> new LinkedHashSet<>(withGitStampsJoined(names)));
    StringBuilder text =
        new StringBuilder(
            "if what changed is only a stamp on which no test depends, put this into .mvn/sandbox.properties:");
    lines.forEach(
        (setting, entries) -> {
          Set<String> all = new LinkedHashSet<>(keyed.settings().words(setting));
          entries.forEach(
              entry -> all.add(keyed.step().id().withoutPart().shortName() + "@" + entry));
          text.append("\n  ").append(setting.key()).append('=').append(String.join(", ", all));
        });
    return lines.isEmpty() ? Optional.empty() : Optional.of(text.toString());
  }

  /** Whether the reason is an edit of the user's, or the direct result of one. */
  private boolean isEdit(Reason reason) {
    return (isAboutAFile(reason)
            || reason.kind() == Reason.Kind.INPUT_ADDED
            || reason.kind() == Reason.Kind.INPUT_REMOVED)
        && !(isAboutAFile(reason) && addFile(reason.name()));
  }

  private boolean addEntriesFor(Reason reason) {
    String name = reason.name();
    return switch (reason.kind()) {
      case PROPERTY_CHANGED -> addName(Setting.IGNORE_PROPERTIES, name);
      case ADDRESSES_CHANGED -> addName(Setting.IGNORE_ADDRESSES, name);
      case VARIABLE_CHANGED ->
          !KnownTool.decidesHowProgramsRun(name) && addName(Setting.IGNORE_VARIABLES, name);
      default -> isAboutAFile(reason) && addFile(name);
    };
  }

  private boolean addName(Setting setting, String name) {
    return PLAIN.matcher(name).matches() && !Credentials.namesPassword(name) && add(setting, name);
  }

  private boolean addFile(String name) {
    String[] attribute = name.split("(?<=!/META-INF/MANIFEST\\.MF)#", 2);
    if (attribute.length == 2) {
      return addKeys(attribute[0], List.of(attribute[1]));
    }
    SortedMap<String, Outline.Change> changes = changesIn(name);
    if (changes.containsValue(Outline.Change.PRESENCE)
        || changes.containsKey(name + Outline.IN_JAR)
        || (changes.isEmpty() && name.endsWith(".jar"))) {
      return false;
    }
    if (changes.isEmpty()) {
      return addWhole(name);
    }
    Map<String, List<String>> keysByFile = new TreeMap<>();
    for (String part : changes.keySet()) {
      int hash = part.indexOf('#', name.length());
      if (hash >= 0) {
        keysByFile
            .computeIfAbsent(part.substring(0, hash), none -> new ArrayList<>())
            .add(part.substring(hash + 1));
      } else if (!addWhole(part)) {
        return false;
      }
    }
    return keysByFile.entrySet().stream().allMatch(file -> addKeys(file.getKey(), file.getValue()));
  }

  /** A file of the same name among the sources may well be what the user has edited. */
  private boolean addWhole(String name) {
    return !name.endsWith(".class")
        && isMadeByTheBuild(name)
        && sourceOf(name).isEmpty()
        && addPattern(Setting.IGNORE_FILES, name, "");
  }

  /** A key counts as an edit unless the build has filled its value in. */
  private boolean addKeys(String name, List<String> keys) {
    Map<String, String> typed =
        sourceOf(name).flatMap(source -> valuesIn(name, source)).orElse(new TreeMap<>());
    if (!isMadeByTheBuild(name)
        || keys.stream()
            .anyMatch(
                key ->
                    Credentials.namesPassword(key)
                        || !PLAIN.matcher(key).matches()
                        || !typed.getOrDefault(key, "@").matches("(?s).*(@|\\$\\{).*"))) {
      return false;
    }
    return (typed.isEmpty() ? withGitStampsJoined(keys) : keys)
        .stream().allMatch(key -> addPattern(Setting.IGNORE_KEYS, name, "#" + key));
  }

  /** No other names are joined, since a star also covers those that did not change. */
  private static List<String> withGitStampsJoined(Collection<String> names) {
    boolean areMany =
        names.stream().filter(name -> name.startsWith(GIT_STAMPS)).count() > MAX_GIT_STAMPS_BY_NAME;
    return names.stream()
        .map(name -> areMany && name.startsWith(GIT_STAMPS) ? GIT_STAMPS + "*" : name)
        .distinct()
        .toList();
  }

  /** The same file is in a directory of classes in one build, and in a jar in another. */
  private boolean addPattern(Setting setting, String name, String suffix) {
    String below = nameOnClasspath(name);
    return PLAIN.matcher(below).matches() && add(setting, "**/" + below + suffix);
  }

  private boolean add(Setting setting, String entry) {
    lines.computeIfAbsent(setting, none -> new LinkedHashSet<>()).add(entry);
    return true;
  }

  private static boolean isAboutAFile(Reason reason) {
    return !reason.name().isEmpty()
        && (reason.kind() == Reason.Kind.INPUT_CHANGED
            || (reason.kind() == Reason.Kind.FILE_CHANGED && reason.name().endsWith(".jar")));
  }

  private SortedMap<String, Outline.Change> changesIn(String name) {
    return changesByFile.computeIfAbsent(name, this::compare);
  }

  private SortedMap<String, Outline.Change> compare(String name) {
    Outline now = new Outline(stamps);
    if (before.containsKey(name + Outline.IN_JAR)) {
      now.addJar(name, keyed.layout().fromPortableName(name));
    } else if (before.containsKey(name + "#") && name.contains(Outline.IN_JAR)) {
      String[] parts = name.split(Outline.IN_JAR, 2);
      now.addEntry(parts[0], keyed.layout().fromPortableName(parts[0]), parts[1]);
    } else if (before.containsKey(name + "#")) {
      now.addFile(name, keyed.layout().fromPortableName(name));
    }
    return Outline.changes(name, before, now.parts());
  }

  private boolean isMadeByTheBuild(String name) {
    return name.contains(Outline.IN_JAR) || buildDirectoryOf(name).isPresent();
  }

  private Optional<Path> buildDirectoryOf(String name) {
    Layout layout = keyed.layout();
    for (Path above = layout.fromPortableName(name.split(Outline.IN_JAR, 2)[0]).getParent();
        above != null && above.startsWith(layout.workspace());
        above = above.getParent()) {
      if (layout.isBuildDirectory().test(above)) {
        return Optional.of(above);
      }
    }
    return Optional.empty();
  }

  private String nameOnClasspath(String name) {
    int inJar = name.indexOf(Outline.IN_JAR);
    return inJar >= 0
        ? name.substring(inJar + Outline.IN_JAR.length())
        : buildDirectoryOf(name)
            .map(build -> build.relativize(keyed.layout().fromPortableName(name)).toString())
            .orElse(name)
            .replaceFirst("^(test-)?classes/", "");
  }

  private Optional<Path> sourceOf(String name) {
    return buildDirectoryOf(name).stream()
        .flatMap(build -> RESOURCES.stream().map(build::resolveSibling))
        .map(resources -> resources.resolve(nameOnClasspath(name)))
        .filter(Files::isRegularFile)
        .findFirst();
  }

  private static Optional<SortedMap<String, String>> valuesIn(String name, Path source) {
    try {
      return KeysAndValues.parse(name, Files.readAllBytes(source));
    } catch (IOException e) {
      return Optional.empty();
    }
  }
}
