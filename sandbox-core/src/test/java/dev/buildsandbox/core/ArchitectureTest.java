package dev.buildsandbox.core;

import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** Each may use only those before it. */
  private static final List<String> PACKAGES =
      List.of(
          "agent",
          "base",
          "files",
          "compare",
          "env",
          "step",
          "trace",
          "process",
          "isolation.image",
          "isolation",
          "remote",
          "ownership",
          "editor",
          "site",
          "resolve",
          "key",
          "replay",
          "cache",
          "observe",
          "hints",
          "run",
          "publish",
          "manifest",
          "engine",
          "fork",
          "inspect");

  private static final JavaClasses CLASSES = new ClassFileImporter().importPath("target/classes");

  @Test
  void dependenciesPointOneWay() {
    for (int i = 0; i < PACKAGES.size() - 1; i++) {
      ArchRuleDefinition.noClasses()
          .that()
          .resideInAPackage("dev.buildsandbox.core." + PACKAGES.get(i))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(named(PACKAGES.subList(i + 1, PACKAGES.size())))
          .check(CLASSES);
    }
    ArchRuleDefinition.classes().should().resideInAnyPackage(named(PACKAGES)).check(CLASSES);
  }

  @Test
  void theCoreKnowsNothingOfMaven() {
    ArchRuleDefinition.noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.apache.maven..", "org.eclipse.aether..")
        .check(CLASSES);
  }

  /** A C file and its header are one unit. */
  @Test
  void noUnitOfTheNativeHelpersIncludesItselfByWayOfOthers() throws IOException {
    Map<String, Set<String>> includes = new HashMap<>();
    try (Stream<Path> files = Files.walk(Path.of("src/main/c"))) {
      for (Path file : files.filter(path -> path.toString().matches(".*\\.[ch]")).toList()) {
        String unit = file.getFileName().toString().replaceFirst("\\.[ch]$", "");
        Pattern.compile("#include \"(\\w+)\\.h\"")
            .matcher(Files.readString(file))
            .results()
            .map(found -> found.group(1))
            .filter(other -> !other.equals(unit))
            .forEach(includes.computeIfAbsent(unit, none -> new HashSet<>())::add);
      }
    }
    assertThat(includes).containsKeys("launcher", "watch");
    for (int round = includes.size(); round > 0; round--) {
      includes.values().removeIf(others -> Collections.disjoint(others, includes.keySet()));
    }
    assertThat(includes).isEmpty();
  }

  private static String[] named(List<String> packages) {
    return packages.stream().map(name -> "dev.buildsandbox.core." + name).toArray(String[]::new);
  }
}
