package dev.buildsandbox.maven.inprocess;

import dev.buildsandbox.maven.project.OtherExecution;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.maven.project.MavenProject;

/**
 * The plugins whose Mojos become steps, one row for each. A Mojo can use any object of Maven's
 * unseen, so a row is added only after reading its source.
 *
 * @param goals a regular expression for the goals that are cached
 * @param readers each goal that only reads the result of another, which it has Maven run first
 */
public record KnownMojo(String key, String goals, Map<String, String> readers, Reach reach) {
  /** How much of the build a Mojo looks at. */
  enum Reach {
    /** Its own module, and the classes of others. */
    MODULE,
    /**
     * Also the POMs of its dependencies, the bytes of their jars, and whether the module is
     * deployed.
     */
    DEPENDENCIES
  }

  /** Only its call of javac is a step. */
  private static final KnownMojo COMPILER =
      ofModule("org.apache.maven.plugins:maven-compiler-plugin", "compile|testCompile");

  private static final List<KnownMojo> ALL =
      List.of(
          COMPILER,
          ofModule("org.apache.maven.plugins:maven-checkstyle-plugin", "check"),
          new KnownMojo(
              "org.apache.maven.plugins:maven-pmd-plugin",
              "pmd|cpd",
              Map.of("check", "pmd", "cpd-check", "cpd"),
              Reach.MODULE),
          ofModule("com.diffplug.spotless:spotless-maven-plugin", "check"),
          ofModule("io.spring.javaformat:spring-javaformat-maven-plugin", "validate"),
          ofModule("org.apache.rat:apache-rat-plugin", "check"),
          ofModule("org.codehaus.mojo:jaxb2-maven-plugin", "xjc|testXjc"),
          ofModule("org.openapitools:openapi-generator-maven-plugin", "generate"),
          ofModule("org.jetbrains.kotlin:kotlin-maven-plugin", "compile|test-compile"),
          new KnownMojo(
              "org.cyclonedx:cyclonedx-maven-plugin",
              "makeBom|makeAggregateBom|makePackageBom",
              Map.of(),
              Reach.DEPENDENCIES));

  private static KnownMojo ofModule(String key, String goals) {
    return new KnownMojo(key, goals, Map.of(), Reach.MODULE);
  }

  /** Not by {@code equals}, whose first call on any record takes the JVM 20 ms. */
  boolean isCompiler() {
    return key.equals(COMPILER.key);
  }

  static Optional<KnownMojo> of(String pluginKey) {
    return ALL.stream().filter(known -> known.key.equals(pluginKey)).findFirst();
  }

  /** The executions in the module's POM that a row covers, whatever the settings say. */
  public static List<OtherExecution> executionsIn(MavenProject project) {
    return OtherExecution.in(project, plugin -> "").stream()
        .flatMap(execution -> stepOf(execution).stream())
        .toList();
  }

  /** The execution that is cached for this one, which is another if it only reads a result. */
  public static Optional<OtherExecution> stepOf(OtherExecution given) {
    return of(given.plugin().getKey())
        .flatMap(
            known -> {
              String forked = known.readers.get(given.goal());
              if (forked != null) {
                return Optional.of(
                    new OtherExecution(
                        given.project(), given.plugin(), forked, forked, known.goals));
              }
              return given.goal().matches(known.goals)
                  ? Optional.of(
                      new OtherExecution(
                          given.project(),
                          given.plugin(),
                          given.execution(),
                          given.goal(),
                          known.goals))
                  : Optional.empty();
            });
  }
}
