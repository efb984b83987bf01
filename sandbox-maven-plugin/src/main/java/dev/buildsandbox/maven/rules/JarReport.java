package dev.buildsandbox.maven.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.agent.JarUses;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.isolation.JvmFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What the agents in the JVMs have reported of the jars of the same build. {@link JarUses} has the
 * format.
 */
final class JarReport {
  /** A class loader copies these from the manifest into each package. */
  private static final List<String> OF_A_PACKAGE =
      List.of(
          "Specification-Title",
          "Specification-Version",
          "Specification-Vendor",
          "Implementation-Title",
          "Implementation-Version",
          "Implementation-Vendor");

  private final List<String> jars;
  private final Map<Character, Set<String>> subjects = new HashMap<>();

  /**
   * All JVMs were given the same list of jars. Without that or without the report of each, nothing
   * is known.
   */
  JarReport(List<JvmFiles> jvms) throws IOException {
    List<Path> reports =
        jvms.stream().map(jvm -> Path.of(jvm.reportedJars() + JarUses.REPORT)).toList();
    this.jars =
        reports.stream().allMatch(Files::exists)
            ? Files.readAllLines(jvms.get(0).reportedJars())
            : List.of();
    for (Path report : jars.isEmpty() ? List.<Path>of() : reports) {
      for (String line : Words.split(new String(Files.readAllBytes(report), UTF_8), "\n")) {
        subjects.computeIfAbsent(line.charAt(0), none -> new HashSet<>()).add(line.substring(1));
      }
    }
  }

  /** Whether the report tells all that the JVM used of the jar. */
  boolean covers(Path jar) {
    return all(JarUses.OPENED).contains(numberOf(jar))
        && !all(JarUses.WHOLE).contains(numberOf(jar))
        && !subjects.containsKey(JarUses.INCOMPLETE);
  }

  Set<JarPart> usedOf(Path jar, int position, JarTable table) {
    Set<JarPart> parts = new HashSet<>(Set.of(new JarPart(position, JarPart.Kind.BASICS)));
    String number = numberOf(jar);
    for (String entry : all(JarUses.ENTRY)) {
      parts.add(
          table
              .missingDirectoryOf(entry)
              .map(directory -> new JarPart(position, JarPart.Kind.DIRECTORY, directory))
              .orElseGet(() -> new JarPart(position, JarPart.Kind.ENTRY, entry)));
    }
    if (all(JarUses.LISTED).contains(number)) {
      parts.add(new JarPart(position, JarPart.Kind.NAMES));
    }
    if (all(JarUses.MANIFEST).contains(number)) {
      parts.add(new JarPart(position, JarPart.Kind.ENTRY, table.manifestName()));
    }
    for (String asked : all(JarUses.ATTRIBUTE)) {
      if (asked.startsWith(number + " ")) {
        parts.add(
            new JarPart(position, JarPart.Kind.ATTRIBUTE, asked.substring(number.length() + 1)));
      }
    }
    if (all(JarUses.PACKAGE).stream().anyMatch(table::hasPackage)) {
      OF_A_PACKAGE.forEach(
          attribute -> parts.add(new JarPart(position, JarPart.Kind.ATTRIBUTE, attribute)));
    }
    // The names in its Class-Path start from its own directory.
    if (table.namesOtherJars()) {
      parts.add(new JarPart(position, JarPart.Kind.PLACE));
    }
    return parts;
  }

  private String numberOf(Path jar) {
    return Integer.toString(jars.indexOf(jar.toString()));
  }

  private Set<String> all(char kind) {
    return subjects.getOrDefault(kind, Set.of());
  }
}
