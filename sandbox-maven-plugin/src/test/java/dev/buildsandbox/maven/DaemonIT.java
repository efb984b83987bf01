package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.UserProject.SANDBOX;
import static dev.buildsandbox.maven.UserProject.execution;
import static dev.buildsandbox.maven.UserProject.plugin;
import static dev.buildsandbox.maven.UserProject.pom;
import static dev.buildsandbox.maven.UserProject.shell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Servers;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Many builds in one JVM, with Maven 3's embedder. -Ddaemon.builds sets how many. */
@Tag("slow")
class DaemonIT {
  private static final int BUILDS = Integer.getInteger("daemon.builds", 10);
  private static final long MAX_GROWTH_KIB = 8 * 1024;
  @TempDir Path temp;

  private static final String STEP =
      execution(
          "step",
          "validate",
          "exec",
          shell("echo $WORD > target/out")
              + "<inputs><input>src</input></inputs><outputs><output>target/out</output></outputs><environment><allow>WORD</allow></environment>");

  @Test
  void eachIsRightAndLeavesNothingBehind() throws IOException {
    String server =
        execution("server", "validate", "exec", shell("sleep 600") + "<async>true</async>");
    UserProject project =
        new UserProject(temp, "app")
            .write("src/a", "")
            .write(
                "pom.xml", pom("app", "<packaging>pom</packaging>", plugin(SANDBOX, server, STEP)));
    assertNothingIsLeft(
        project, "-Dsandbox.remote.cache=http://127.0.0.1:" + Servers.freePort(), "validate");
  }

  @Tag("release")
  @Test
  void javacHitsAndLeavesNothingBehind() throws IOException {
    UserProject project =
        Reactor.of(temp, "app", "")
            .write("src/main/java/A.java", "class A {}")
            .write(
                "pom.xml",
                pom("app", TestedProject.PROPERTIES, UserProject.COMPILER + plugin(SANDBOX, STEP)));
    assertNothingIsLeft(project, "clean", "compile");
    assertThat(project.root.resolve("build.log"))
        .content()
        .contains(BUILDS % 3 == 0 ? "default-compile: executed" : "default-compile: from-cache");
  }

  private static void assertNothingIsLeft(UserProject project, String... words) {
    String maven = System.getProperty("test.maven.home");
    Assumptions.assumeFalse(UserProject.ON_MAVEN_4, "needs Maven 3's embedder");
    project.launcher =
        List.of(
            Needs.tool("java").toString(),
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-XX:SoftRefLRUPolicyMSPerMB=0",
            "-XX:MarkSweepAlwaysCompactCount=1",
            "-cp",
            maven + "/lib/*:" + maven + "/boot/*",
            "-Dmaven.home=" + maven,
            "-Dmaven.multiModuleProjectDirectory=" + project.root,
            Path.of("src/test/resources/Daemon.java").toAbsolutePath().toString(),
            Integer.toString(BUILDS));
    String log = project.succeeds(words);
    List<Long> heaps =
        Pattern.compile("listeners 0 threads 0 processes 0 heap (\\d+)")
            .matcher(log)
            .results()
            .map(line -> Long.parseLong(line.group(1)))
            .toList();
    assertThat(heaps).as(log).hasSize(2);
    assertThat(heaps.get(1) - heaps.get(0)).as(log).isLessThan(MAX_GROWTH_KIB);
  }
}
