package dev.buildsandbox.benchmark;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Builds with JUnit tests: without a cache, with ours, and with the build cache extension. */
record TestSuite(Path scratch) {
  private static final int TEST_CLASSES = 100;
  private static final int MODULES = 10;

  private static final String JUNIT =
      "<dependency><groupId>org.junit.jupiter</groupId><artifactId>junit-jupiter</artifactId><version>5.13.4</version><scope>test</scope></dependency>";

  static final String BUILD =
      """
      <properties>
        <maven.compiler.release>17</maven.compiler.release>
        <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
      </properties>
      <build><plugins>
        <plugin><artifactId>maven-compiler-plugin</artifactId><version>3.16.0</version></plugin>
        <plugin><artifactId>maven-surefire-plugin</artifactId><version>3.5.4</version></plugin>
      </plugins></build>
      """;

  /** The work is fixed and the time is not, so whatever slows a test down shows. */
  private static final String TEST =
      """
      import java.nio.file.*;
      import org.junit.jupiter.api.*;
      class Case%dTest {
        @RepeatedTest(5) void sorts(@org.junit.jupiter.api.io.TempDir Path temp) throws Exception {
          byte[] seed = getClass().getResourceAsStream("/seed.txt").readAllBytes();
          int[] numbers = new java.util.Random(%s.offset() + seed.length).ints(%d).sorted().toArray();
          Path file = Files.writeString(temp.resolve("least"), "" + numbers[0]);
          Assertions.assertTrue(Integer.parseInt(Files.readString(file)) <= numbers[1]);
        }
      }
      """;

  void miss() throws IOException {
    List<Samples.Measurement> builds = new ArrayList<>();
    for (Contender contender : contenders()) {
      withSuite(contender).build("Tests run: 500");
      builds.add(() -> edited(contender, 0, System.nanoTime(), "").build("Tests run: 500"));
    }
    printRow("A class changed, so 500 tests run", Samples.inTurns(builds));
  }

  void hit() throws IOException {
    List<Contender> all = contenders(scratch, "sandbox.adopt.tests", "sandbox.adopt.mojos");
    all.get(0).options.add("-DskipTests");
    for (Contender contender : all) {
      withSuite(contender).build("");
      contender.build("");
    }
    printRow(
        "Nothing changed, over `-DskipTests`",
        Samples.inTurns(
            List.of(
                () -> all.get(0).build("Tests are skipped"),
                () -> all.get(1).build("The tests did not run"),
                () -> all.get(2).build("Found cached build"))));
  }

  void missWithTwoForks() throws IOException {
    List<Samples.Measurement> builds = new ArrayList<>();
    for (Contender contender : contenders().subList(0, 2)) {
      contender.options.add("-DforkCount=2");
      withSuite(contender).build("Tests run: 500");
      builds.add(() -> edited(contender, 0, System.nanoTime(), "").build("Tests run: 500"));
    }
    printRow("A class changed, so 500 tests run in two JVMs", Samples.inTurns(builds));
  }

  void hitWithTwoForks() throws IOException {
    List<Samples.Measurement> builds = new ArrayList<>();
    for (int forks : List.of(1, 2)) {
      Contender contender = contenders().get(1);
      contender.options.add("-DforkCount=" + forks);
      withSuite(contender).build("");
      contender.build("");
      builds.add(() -> contender.build("The tests did not run"));
    }
    printRow("Nothing changed: two JVMs, over a hit with one", Samples.inTurns(builds));
  }

  private static Contender withSuite(Contender contender) throws IOException {
    writeModule(contender, 0, TEST_CLASSES, 500_000);
    contender.write("pom.xml", modulePom(0, ""));
    return contender;
  }

  /** The last module uses the first, and no other module does. */
  void reactor() throws IOException {
    List<String> afterEdit = new ArrayList<>();
    List<String> afterComment = new ArrayList<>();
    for (Contender contender : contenders()) {
      StringBuilder modules = new StringBuilder();
      for (int module = 1; module <= MODULES; module++) {
        modules.append("<module>m").append(module).append("</module>");
        writeModule(contender, module, 1, 10);
        contender.write(
            directoryOf(module) + "pom.xml",
            modulePom(
                module,
                module < MODULES
                    ? ""
                    : "<dependency><groupId>benchmark</groupId><artifactId>m1</artifactId><version>1</version></dependency>"));
      }
      contender.write(
          "pom.xml",
          Contender.pom("root", "<packaging>pom</packaging><modules>" + modules + "</modules>"));
      contender.write(
          directoryOf(MODULES) + "src/test/java/Case1Test.java", TEST.formatted(1, "Code1", 10));
      contender.build("");
      afterEdit.add(modulesTested(edited(contender, 1, 2, "")));
      afterComment.add(modulesTested(edited(contender, 1, 2, " // A comment.")));
    }
    System.out.println("| Modules tested after an edit | " + String.join(" | ", afterEdit) + " |");
    System.out.println(
        "| Modules tested after a new comment | " + String.join(" | ", afterComment) + " |");
  }

  private List<Contender> contenders() throws IOException {
    return contenders(scratch, "sandbox.adopt.tests");
  }

  /** The plain build, ours with these settings switched on, and the extension's. */
  static List<Contender> contenders(Path scratch, String... settings) throws IOException {
    Workload empty =
        new Workload("tests", "", 1, 0, Workload.Change.NOTHING, "", "true", List.of());
    List<Contender> all =
        List.of(
            new Contender(Contender.Kind.EXEC, empty, scratch),
            new Contender(Contender.Kind.EXEC, empty, scratch).adopting(settings),
            new Contender(Contender.Kind.BUILD_CACHE, empty, scratch));
    for (Contender contender : all) {
      contender.goals = List.of("clean", "verify");
      contender.jvmOptions = Scaling.SMALL_HEAP;
    }
    return all;
  }

  /** On a hit of ours, Surefire prints its usual lines too. */
  private static String modulesTested(Contender contender) throws IOException {
    double millis = contender.build("");
    String log = contender.log();
    long tested = count("T E S T S", log) - count("The tests did not run", log);
    return tested + " in " + Math.round(millis) + " ms";
  }

  private static long count(String text, String log) {
    return Pattern.compile(text).matcher(log).results().count();
  }

  private static void writeModule(Contender contender, int module, int testClasses, int numbers)
      throws IOException {
    edited(contender, module, 1, "");
    contender.write(directoryOf(module) + "src/test/resources/seed.txt", "seed");
    for (int test = 0; test < testClasses; test++) {
      contender.write(
          directoryOf(module) + "src/test/java/Case" + test + "Test.java",
          TEST.formatted(test, "Code" + module, numbers));
    }
  }

  private static Contender edited(Contender contender, int module, long offset, String comment)
      throws IOException {
    contender.write(
        directoryOf(module) + "src/main/java/Code" + module + ".java",
        "public class Code%d { static long offset() { return %dL; } }%s"
            .formatted(module, offset, comment));
    return contender;
  }

  private static String modulePom(int module, String dependency) {
    return Contender.pom(
        "m" + module, "<dependencies>" + JUNIT + dependency + "</dependencies>" + BUILD);
  }

  private static String directoryOf(int module) {
    return module == 0 ? "" : "m" + module + "/";
  }

  static void printRow(String title, List<Samples> times) {
    Samples first = times.get(0);
    System.out.println(
        times.stream()
            .skip(1)
            .map(other -> other.over(first))
            .collect(
                Collectors.joining(" | ", "| " + title + " | " + first.millis() + " | ", " |")));
  }
}
