package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** javac inside Maven, in a build whose POM does not name the plugin. */
@Tag("slow")
class CompilerIT {
  private static final String USED = "lib/src/main/java/lib/Used.java";
  private static final String COMPILE = "default-compile";

  @TempDir Path temp;

  private UserProject reactor() {
    return Reactor.of(temp, "first", "", "lib", "user", "mapper")
        .write("lib/pom.xml", Reactor.module("lib", "", ""))
        .write("user/pom.xml", Reactor.module("user", Reactor.on("lib"), ""))
        .write(
            "mapper/pom.xml",
            Reactor.module(
                "mapper",
                Reactor.on("lib")
                    + TestedProject.dependency("org.projectlombok", "lombok", "1.18.42")
                    + TestedProject.dependency("org.mapstruct", "mapstruct", "1.6.3")
                    + TestedProject.dependency("org.mapstruct", "mapstruct-processor", "1.6.3"),
                "<plugin><artifactId>maven-compiler-plugin</artifactId><configuration><proc>full</proc></configuration></plugin>"))
        .write(
            USED,
            "package lib; public class Used { public static final int N = 1; Object one = new Integer(1); }")
        .write(
            "lib/src/main/java/lib/Item.java", "package lib; public class Item { public int n; }")
        .write(
            "user/src/main/java/user/User.java",
            "package user; public class User { int n = lib.Used.N; }")
        .write(
            "mapper/src/main/java/mapper/Box.java",
            "package mapper; @lombok.Data public class Box { int n; }")
        .write(
            "mapper/src/main/java/mapper/Copier.java",
            "package mapper; @org.mapstruct.Mapper public interface Copier { lib.Item copy(lib.Item item); }");
  }

  @Test
  void aReactorHitsInASecondJobAndAnEditCompilesOnlyTheModulesThatUseTheClass() throws IOException {
    UserProject first = reactor();
    assertThat(first.succeeds("package", "-T2"))
        .doesNotContain("ot cached", "without the cache")
        .contains("3 steps");

    UserProject second = first.nextJob(temp, "second/job");
    String log = second.succeeds("package");
    assertThat(Reactor.outcomes(COMPILE, log))
        .as(log)
        .containsExactly("lib=from-cache", "user=from-cache", "mapper=from-cache");
    assertThat(log).containsPattern("WARNING. " + second.root + "/" + USED + ".*Integer\\(int\\)");
    assertThat(Reactor.products(second))
        .isEqualTo(Reactor.products(first))
        .contains("CopierImpl.class");

    log =
        second
            .write(USED, "package lib; public class Used { public static final int N = 2; }")
            .write("lib/src/main/java/more/New.java", "package more; class New {}")
            .succeeds("package");
    assertThat(Reactor.outcomes(COMPILE, log))
        .as(log)
        .containsExactly("lib=executed", "user=executed", "mapper=from-cache");
    assertThat(log).contains("input lib/target/lib-1.jar!/lib/Used.class changed");

    Files.writeString(second.root.resolveSibling("lombok.config"), "lombok.accessors.fluent=true");
    second.sh("rm -r mapper/target");
    log = second.succeeds("package", "sandbox:explain");
    assertThat(Reactor.outcomes(COMPILE, log)).as(log).contains("mapper=executed");
    assertThat(log).contains("lombok.config appeared", "lib:default-compile: up-to-date");
  }

  private UserProject single(String configuration) {
    return Reactor.of(temp, "app", "")
        .write(
            "pom.xml",
            UserProject.pom(
                "app",
                TestedProject.PROPERTIES,
                UserProject.COMPILER.replace("<release>", configuration + "<release>")));
  }

  @Tag("release")
  @Test
  void aFailureIsNeverStoredEvenIfTheBuildGoesOn() {
    UserProject project =
        single("<failOnError>false</failOnError>")
            .write("src/main/java/A.java", "class A { Missing m; }");
    for (int build = 0; build < 2; build++) {
      assertThat(project.succeeds("compile")).contains("default-compile: failed", "class Missing");
    }
  }

  @Tag("release")
  @Test
  void aClassInMavensWorkingDirectoryCounts() {
    UserProject project = single("").write("src/main/java/A.java", "class A { int n = Loose.N; }");
    for (int n : List.of(1, 2)) {
      project.sh(
          "rm -rf target; echo 'class Loose { static final int N = %d; }' > Loose.java; javac --release 17 Loose.java; rm Loose.java"
              .formatted(n));
      assertThat(project.succeeds("compile")).contains("default-compile: executed");
      assertThat(project.sh("javap -c -cp target/classes A")).contains("iconst_" + n);
    }
  }

  @Tag("release")
  @ParameterizedTest
  @CsvSource({
    "3.1,from-cache",
    "3.8.1,from-cache",
    "3.11.0,from-cache",
    "2.5.1,runs without the cache"
  })
  void anOlderPluginHitsOrSaysWhyNot(String version, String outcome) {
    UserProject project = single("").write("src/main/java/A.java", "class A {}");
    project.write(
        "pom.xml",
        project
            .read("pom.xml")
            .replace("3.16.0", version)
            .replace("<release>17</release>", "<source>8</source><target>8</target>"));
    String forecast =
        project.succeeds("sandbox:doctor", "compile").split("Will not be cached", 2)[0];
    assertThat(forecast.contains(":default-compile "))
        .as(forecast)
        .isEqualTo(outcome.equals("from-cache"));
    project.sh("rm -r target");
    assertThat(project.succeeds("compile"))
        .contains("default-compile: " + outcome)
        .doesNotContainPattern("default-compile +0 ms");
    assertThat(project.root.resolve("target/classes/A.class")).exists();
  }

  @Tag("release")
  @Test
  @Timeout(120)
  void aProcessThatAProcessorLeavesRunningGoesOnWorkingAfterTheBuild() throws InterruptedException {
    UserProject project =
        withProcessor(
            """
     try { new ProcessBuilder("sh", "-c", "while [ ! -e go ]; do sleep 0.1; done; cp pom.xml copied").start(); }
     catch (java.io.IOException e) { throw new IllegalStateException(e); }
     return false;""");
    assertThat(project.succeeds("compile")).containsPattern("not cached: it left .* running");

    project.write("go", "");
    while (!Files.exists(project.root.resolve("copied"))) {
      Thread.sleep(50);
    }
  }

  private UserProject withProcessor(String statements) {
    UserProject project =
        single("<annotationProcessors><name>Own</name></annotationProcessors>")
            .write("src/main/java/A.java", "class A {}")
            .write(
                "Own.java",
                """
      import javax.annotation.processing.*;
      @SupportedAnnotationTypes("*") public class Own extends AbstractProcessor {
        public boolean process(java.util.Set<? extends javax.lang.model.element.TypeElement> types, RoundEnvironment round) { %s }
      }"""
                    .formatted(statements));
    project.sh("javac --release 17 -d target/classes Own.java; rm Own.java");
    return project;
  }

  @Tag("release")
  @Test
  @Timeout(120)
  void nothingIsLeftAfterCtrlC() throws Exception {
    UserProject project = withProcessor("while (true) { new java.io.File(\"begun\").mkdir(); }");
    // A test's own process may have been started with that signal ignored.
    project.launcher =
        Stream.concat(Stream.of("env", "--default-signal=INT"), project.launcher.stream()).toList();
    Process maven = project.start("compile");
    while (maven.isAlive() && !Files.exists(project.root.resolve("begun"))) {
      Thread.sleep(50);
    }
    List<ProcessHandle> launchers = maven.descendants().toList();
    assertThat(launchers).isNotEmpty();

    project.sh("kill -INT " + maven.pid());

    assertThat(maven.waitFor()).isEqualTo(130);
    launchers.forEach(launcher -> launcher.onExit().join());
    assertThat(project.root.resolve("target/sandbox/default-compile.json")).doesNotExist();
  }
}
