package dev.buildsandbox.core;

import static java.util.Map.entry;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.syntax.ArchRuleDefinition;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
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
          "env",
          "step",
          "trace",
          "process",
          "isolation.image",
          "isolation",
          "remote",
          "ownership",
          "editor",
          "resolve",
          "key",
          "cache",
          "recording",
          "manifest",
          "hints",
          "staging",
          "run",
          "replay",
          "rules",
          "declared",
          "observed",
          "plain",
          "command",
          "engine",
          "fork",
          "thread",
          "inspect");

  /**
   * These have no business in the workspace. They write to sandbox.home, to a sandbox, or the
   * manifest.
   */
  private static final List<String> OUTSIDE_THE_WORKSPACE =
      List.of(
          "agent",
          "base",
          "process",
          "isolation.image",
          "isolation",
          "remote",
          "cache",
          "manifest",
          "engine",
          "fork",
          "thread");

  /** The other classes that write, each with the plugin's own files that it writes. */
  private static final Map<String, String> WRITERS_OF_OWN_FILES =
      Map.ofEntries(
          entry("BlobStore", "the cache"),
          entry("MovedRecords", "ownership records"),
          entry("OwnershipStore", "ownership records"),
          entry("ProductHistory", "ownership records"),
          entry("StateDirectory", "the directory of those records"),
          entry("InPlaceJournal", "the journal of a run"),
          entry("Housekeeping", "that journal"),
          entry("Mirror", "a sandbox"),
          entry("StagedArea", "a sandbox"),
          entry("StatusListing", "a sandbox, and the mode of a directory that the command locked"),
          entry("Collector", "the mode of an output that the command left unreadable"),
          entry("SandboxLifecycle", "a sandbox"),
          entry("ImageSetup", "a sandbox"),
          entry("JavaOptions", "a sandbox"),
          entry("Audit", "copies of a sandbox's outputs"),
          entry("RemoteRunner", "the cache"),
          entry("ObservedOutputs", "the manifest"),
          entry("Report", "the report"),
          entry("SandboxedCommand", "the <outputFile>, on the command's behalf"));

  private static final Pattern CHANGES_A_FILE =
      Pattern.compile(
          "(Files|File|Directories|AtomicFiles)\\.(delete(IfExists)?|move|renameTo|copy|write.*|newOutputStream|set.*|create(Symbolic)?Link|unlock)|FileOutputStream\\.<init>");

  private static final Pattern TOOL_IN_A_STRING =
      Pattern.compile(
          "(?i)\"[^\"\\n]*\\b(npm|node|node_modules|yarn|pnpm|esbuild|python3?|pip|site-packages|__pycache__|cmake\\w*|ninja|cargo|gcc|ccache|fontconfig|hsperfdata_|mockito|bytebuddy)\\b");
  private static final Path SOURCES = Path.of("src/main/java/dev/buildsandbox/core");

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

  @Test
  void theCoreKnowsNothingOfTests() throws IOException {
    assertThat(
            sourcesThatMatch(
                PACKAGES, Pattern.compile("(?i)surefire|failsafe|junit|TestJvm|runsTests")))
        .isEmpty();
  }

  @Test
  void onlyOnePackageReadsTheLaunchersBits() {
    JavaClass bits = CLASSES.get("dev.buildsandbox.core.trace.TraceBit");
    assertThat(bits.getModifiers()).doesNotContain(JavaModifier.PUBLIC);
    ArchRuleDefinition.noMethods()
        .that()
        .areDeclaredIn(PathAccess.class)
        .and()
        .arePublic()
        .should()
        .haveRawReturnType(long.class)
        .check(CLASSES);
  }

  /**
   * The other packages may name a tool in a hint or a message, or to give it its variables. None of
   * that widens a hit.
   */
  @Test
  void onlyARuleNamesAToolInAGuess() throws IOException {
    List<String> keying = new ArrayList<>(PACKAGES);
    keying.removeAll(List.of("env", "isolation", "hints", "inspect"));
    List<String> naming = sourcesThatMatch(keying, TOOL_IN_A_STRING);
    // It finds the variables that a hint names.
    naming.remove("resolve.VariableReferences");

    assertThat(naming)
        .contains("rules.ToolCaches")
        .allMatch(
            name -> CLASSES.get("dev.buildsandbox.core." + name).isAssignableTo(KeyRule.class));
    ArchRuleDefinition.noClasses()
        .that()
        .resideOutsideOfPackages(named(List.of("env", "isolation", "hints", "rules")))
        .and()
        .haveNameNotMatching(".*(Advice|ProcessOptions)")
        .should()
        .dependOnClassesThat()
        .belongToAnyOf(KnownTool.class)
        .check(CLASSES);
  }

  @Test
  void onlyTheEditorChangesAUsersFile() {
    Set<String> writers = new TreeSet<>();
    for (JavaClass type : CLASSES) {
      String folder = type.getPackageName().replace("dev.buildsandbox.core.", "");
      boolean writes =
          type.getAccessesFromSelf().stream()
              .anyMatch(
                  call ->
                      CHANGES_A_FILE
                          .matcher(call.getTargetOwner().getSimpleName() + "." + call.getName())
                          .matches());
      if (writes && !folder.equals("editor") && !OUTSIDE_THE_WORKSPACE.contains(folder)) {
        writers.add(type.getName().replaceAll(".*\\.|\\$.*", ""));
      }
    }

    assertThat(writers).hasSameElementsAs(WRITERS_OF_OWN_FILES.keySet());
  }

  @Test
  void theManualListsThePackagesInTheirOrder() throws IOException {
    List<String> listed =
        Pattern.compile("(?m)^\\| `([a-z.]+)` \\|.*\\|.*\\|$")
            .matcher(Files.readString(Path.of("../docs/architecture.md")))
            .results()
            .map(row -> row.group(1))
            .toList();

    assertThat(listed).isEqualTo(PACKAGES);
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

  /** Each is named by its package below the core's, and its class. */
  private static List<String> sourcesThatMatch(List<String> packages, Pattern pattern)
      throws IOException {
    List<String> found = new ArrayList<>();
    for (String name : packages) {
      for (Path file : Directories.list(SOURCES.resolve(name.replace('.', '/')))) {
        if (Files.isRegularFile(file) && pattern.matcher(Files.readString(file)).find()) {
          found.add(name + "." + Directories.nameOf(file).replace(".java", ""));
        }
      }
    }
    return found;
  }
}
