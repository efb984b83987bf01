package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.maven.stamps.Outline;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * A short checksum for each option of a JVM, each entry of its class path and each of Surefire's
 * parameters. It is stored with a result and is no part of its key. After a miss it tells which of
 * them has changed.
 */
final class SetupOutline {
  private static final String OPTION = "${option}/";
  private static final String ENTRY = "${entry}/";
  private static final String PARAMETER = "${parameter}/";

  private final SortedMap<String, String> parts;

  SetupOutline(SortedMap<String, String> parts) {
    this.parts = parts;
  }

  /** The name ends where a value could start, which may be a password. */
  void addOption(String option, Layout layout) {
    if (option.startsWith("-")) {
      add(
          OPTION + option.replaceFirst("(?s)^(-XX:[+-]?\\w+|-Xm[sx]|-Xss|[\\w.-]+).*", "$1"),
          option,
          layout);
    }
  }

  void addEntry(String path, Layout layout) {
    add(ENTRY + path.substring(path.lastIndexOf('/') + 1), path, layout);
  }

  /** The items of a list have numbers after their name. */
  void addParameter(String name, String value, Layout layout) {
    add(PARAMETER + name.replaceFirst("\\.?\\d+$", ""), value, layout);
  }

  /** Names what has changed since a result with that outline. */
  List<Reason> explain(List<Reason> reasons, SortedMap<String, String> before) {
    if (partsOf(PARAMETER, before).isEmpty()) {
      return reasons;
    }
    List<String> options = changes(OPTION, before);
    List<String> entries = changes(ENTRY, before);
    List<String> parameters = changes(PARAMETER, before);
    List<Reason> explained = new ArrayList<>();
    for (Reason reason : reasons) {
      if (reason.kind() == Reason.Kind.SETTINGS_CHANGED
          && reason.name().equals(TestWork.PARAMETERS)) {
        explained.add(
            parameters.equals(List.of("runOrderRandomSeed"))
                ? reason.worded(
                    "runOrder is random, which is cached only with a fixed runOrderRandomSeed")
                : naming(reason, parameters));
      } else if (reason.kind() == Reason.Kind.SETTINGS_CHANGED
          && reason.name().equals(TestWork.CLASSPATH)) {
        explained.add(naming(reason, entries));
      } else if (reason.kind() != Reason.Kind.COMMAND_CHANGED) {
        explained.add(reason);
      } else if (!options.isEmpty() || entries.isEmpty()) {
        // The command holds the class path too, which needs no second mention.
        explained.add(naming(reason, options));
      }
    }
    return explained;
  }

  private static Reason naming(Reason reason, List<String> names) {
    return names.isEmpty()
        ? reason
        : reason.worded(reason.describe() + " in " + Words.some(names, 2));
  }

  private List<String> changes(String kind, SortedMap<String, String> before) {
    SortedSet<String> names = new TreeSet<>(partsOf(kind, before).keySet());
    names.addAll(partsOf(kind, parts).keySet());
    return names.stream()
        .filter(name -> !Objects.equals(before.get(name), parts.get(name)))
        .map(name -> name.substring(kind.length()))
        .toList();
  }

  private static SortedMap<String, String> partsOf(String kind, SortedMap<String, String> all) {
    return all.subMap(kind, kind + Character.MAX_VALUE);
  }

  private void add(String name, String value, Layout layout) {
    parts.put(
        name,
        Outline.checksumOf(parts.getOrDefault(name, "") + Fork.digestOf(List.of(value), layout)));
  }
}
