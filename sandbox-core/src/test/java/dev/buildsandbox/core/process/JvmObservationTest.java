package dev.buildsandbox.core.process;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A JVM that we start reports single names. */
@Tag("slow")
class JvmObservationTest {
  @TempDir Path temp;

  static Stream<String> jdks() {
    return Stream.of(
        System.getProperty("java.home"),
        System.getenv().getOrDefault("JAVA25_HOME", "/usr/lib/jvm/temurin-25-jdk-amd64"));
  }

  @ParameterizedTest
  @MethodSource("jdks")
  void aLookUpCountsForOneNameOnly(String jdk) {
    Project project =
        project(
                jdk,
                "System.getenv(\"HIDDEN\"); System.getenv().size(); System.out.println(System.getenv().get(\"WANTED\"));")
            .set("HIDDEN", "x");
    ObserverTest.check(project, true);
    assertThat(project.build().effects().missed()).containsExactly("HIDDEN");
    assertThat(project.read("target/out/a")).isEqualTo("2\n");
  }

  @ParameterizedTest
  @MethodSource("jdks")
  void aChildStaysObserved(String jdk) {
    ObserverTest.check(
        project(jdk, "new ProcessBuilder(\"printenv\", \"WANTED\").inheritIO().start().waitFor();"),
        true);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"new java.util.HashMap<>(System.getenv())", "new ProcessBuilder().environment()"})
  void aCopyCountsAsReadingEverything(String map) {
    Project project =
        project(
            System.getProperty("java.home"), "System.out.println(" + map + ".get(\"WANTED\"));");
    ObserverTest.check(project, false);
    project.set("UNWANTED", "2").expect(EXECUTED, "variable-changed UNWANTED");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-XX:ArchiveClassesAtExit=target/out/archive", "@classes/options"})
  void aClassArchiveCanBeWritten(String option) {
    Project project =
        project(System.getProperty("java.home"), "")
            .write("classes/options", "-XX:ArchiveClassesAtExit=target/out/archive");
    project.sh("jar cf classes/main.jar -C classes Main.class");
    project.outputs = List.of("target/out/");
    project.arguments = List.of(option, "-cp", "classes/main.jar", "Main");
    project.expect(EXECUTED);
    assertThat(project.path("target/out/archive")).isNotEmptyFile();
  }

  @ParameterizedTest
  @MethodSource("jdks")
  void aVariableCanBeSetByReflectionAsTestLibrariesDo(String jdk) {
    Project project =
        project(
            jdk,
            "var field = System.getenv().getClass().getDeclaredField(\"m\"); field.setAccessible(true); var map = (java.util.Map<String, String>) field.get(System.getenv()); var saved = new java.util.HashMap<>(map); map.put(\"NEW\", \"set\"); System.out.print(System.getenv(\"NEW\") + new ProcessBuilder().environment().get(\"NEW\")); map.clear(); map.putAll(saved); System.out.print(System.getenv(\"NEW\"));");
    project.arguments =
        List.of("--add-opens=java.base/java.util=ALL-UNNAMED", "-cp", "classes", "Main");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("setsetnull");
  }

  @Test
  void anAgentThatReadsBeforeOursIsNotOverlooked() {
    Project project =
        project(
            System.getProperty("java.home"), "System.out.println(System.getProperty(\"early\"));");
    project.write(
        "Early.java",
        "public class Early { public static void premain(String a) { System.setProperty(\"early\", System.getenv(\"WANTED\")); } }");
    project.sh(
        "javac Early.java; echo 'Premain-Class: Early' > m; jar cfm classes/early.jar m Early.class");
    project
        .rules("allow WANTED", "set JAVA_TOOL_OPTIONS=-javaagent:classes/early.jar")
        .set("WANTED", "1")
        .expect(EXECUTED);
    project.set("WANTED", "2").expect(EXECUTED, "variable-changed WANTED");
    assertThat(project.read("target/out/a")).endsWith("2\n");
  }

  @ParameterizedTest
  @EnumSource(
      value = Level.class,
      names = {"NAMESPACE", "LANDLOCK", "DIRECTORY"})
  void theJvmsHomeAndTemporaryDirectoryAreThePrivateOnes(Level level) {
    Project project =
        project(
                System.getProperty("java.home"),
                "java.io.File.createTempFile(\"abc\", \"\"); System.out.print(System.getProperty(\"user.home\").equals(System.getenv(\"HOME\")));")
            .at(level);
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo("true");
  }

  @Test
  void aLongClasspathGoesIntoAnArgumentFile() {
    Project project =
        project(
            System.getProperty("java.home"),
            "System.out.print(System.getProperty(\"java.class.path\"));");
    String classpath = "a \"b\" \\é#$'/x:".repeat(12_000) + "classes";
    project.arguments = List.of("-Dfile.encoding=UTF-8", "-cp", classpath, "Main");
    project.expect(EXECUTED);
    assertThat(project.read("target/out/a")).isEqualTo(classpath);
    project.executable = "echo";
    assertThat(project.failure()).contains("an argument has 180007 bytes");
  }

  @Test
  void aJarIsKeyedByItsEntriesAndNotByItsPlaceOrTime() {
    for (String name : List.of("one", "two")) {
      Project project = new Project(temp.resolve(name));
      project.settings.put("sandbox.home", temp.resolve("home").toString());
      Path jar = project.userHome.resolve(".m2/repository/main.jar");
      project.write("Main.java", "public class Main { public static void main(String[] a) {} }");
      project.sh(
          "javac Main.java; mkdir -p "
              + jar.getParent()
              + "; jar --create --date=202"
              + name.charAt(0) % 9
              + "-01-01T00:00:00Z -f "
              + jar
              + " Main.class");
      project.executable = System.getProperty("java.home") + "/bin/java";
      project.arguments = List.of("-cp", jar.toString(), "Main");
      project.classpath = List.of(jar.toString());
      project.outputs = List.of("target/out/");
      Manifest manifest = project.expect(name.equals("one") ? EXECUTED : FROM_CACHE);
      assertThat(manifest.definition().inputs())
          .extracting(Entry::path)
          .containsExactly("${localRepository}/main.jar");
    }
  }

  /** The processor stands for any code in such a tool that asks for a variable. */
  @ParameterizedTest
  @MethodSource("jdks")
  void aToolOfTheJdkThatAScriptStartsReportsSingleNames(String jdk) {
    Project project =
        project(jdk, "")
            .write(
                "Asker.java",
                """
      @javax.annotation.processing.SupportedAnnotationTypes("*")
      public class Asker extends javax.annotation.processing.AbstractProcessor {
        { System.out.println(System.getenv("WANTED")); }
        public boolean process(java.util.Set<? extends javax.lang.model.element.TypeElement> all, javax.annotation.processing.RoundEnvironment round) { return false; }
      }""");
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "-d",
                    project.path("classes").toString(),
                    project.path("Asker.java").toString()))
        .isZero();
    project.executable = "/bin/sh";
    project.arguments =
        List.of("-c", jdk + "/bin/javac -Xlint:none -nowarn -cp classes -processor Asker Main");
    ObserverTest.check(project, true);
    assertThat(project.read("target/out/a")).startsWith("2\n");
  }

  @Test
  void aToolOfTheJdkCanWriteAClassArchive() {
    Project project = project(System.getProperty("java.home"), "");
    project.outputs = List.of("target/out/");
    project.arguments = List.of("-J-XX:ArchiveClassesAtExit=target/out/archive", "--version");
    project.executable = System.getProperty("java.home") + "/bin/jar";
    project.expect(EXECUTED);
    assertThat(project.path("target/out/archive")).isNotEmptyFile();
  }

  private Project project(String jdk, String body) {
    Needs.that(Files.isDirectory(Path.of(jdk)), "JDK 25, named by JAVA25_HOME");
    Project project = new Project(temp).observed();
    project.write(
        "Main.java",
        "public class Main { public static void main(String[] a) throws Exception { "
            + body
            + " } }");
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(
                    null,
                    null,
                    null,
                    "-proc:none",
                    "--release",
                    "17",
                    "-d",
                    project.path("classes").toString(),
                    project.path("Main.java").toString()))
        .isZero();
    project.executable = jdk + "/bin/java";
    project.arguments = List.of("-Xcheck:jni", "-cp", "classes", "Main");
    project.inputs = List.of("classes");
    project.outputFile = "target/out/a";
    return project;
  }
}
