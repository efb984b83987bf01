package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.UserProject.EXEC;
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
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * An unedited build of real tools hits in a second job: a fresh clone at another path, with other
 * variables.
 */
@Tag("slow")
class SecondJobIT {
  private static final List<String> STEPS =
      List.of("install", "vite", "webpack", "cmake", "protoc");

  @TempDir Path temp;

  private UserProject job(int number, String place) {
    UserProject job = new UserProject(temp, place);
    job.sh("cp -R " + temp + "/origin/. .");
    job.environment.putAll(
        Map.of(
            "CI",
            "true",
            "GITHUB_ACTIONS",
            "true",
            "GITHUB_RUN_ID",
            "1873640291" + number,
            "GITHUB_RUN_NUMBER",
            "4" + number,
            "GITHUB_SHA",
            ("a" + number).repeat(20),
            "GITHUB_WORKSPACE",
            job.root.toString(),
            "BUILD_NUMBER",
            "4" + number,
            "HOSTNAME",
            "runner-host-" + number,
            "INVOCATION_ID",
            "5f1e0c9d7b3a" + number));
    return job;
  }

  private void writeOrigin() {
    Stream.of("npm", "cmake", "make", "protoc").forEach(Needs::tool);
    new UserProject(temp, "origin")
        .write(
            ".mvn/extensions.xml",
            "<extensions><extension>" + SANDBOX + "</extension></extensions>")
        .write(".mvn/sandbox.properties", "sandbox.adopt.cache=true\n")
        .write(
            "package.json",
            "{\"name\": \"shop\", \"scripts\": {\"vite\": \"vite build --outDir target/vite\", \"webpack\": \"webpack --mode production -o target/webpack\"}}")
        .write("index.html", "<script type=module src=./src/index.js></script>")
        .write("src/index.js", "console.log('shop')")
        .write("src/a.proto", "syntax = 'proto3'; message A {}")
        .write("native/app.c", "int main() {}")
        .write(
            "native/CMakeLists.txt",
            "cmake_minimum_required(VERSION 3.10)\nproject(a C)\nadd_executable(app app.c)")
        .write(
            "pom.xml",
            pom(
                "app",
                "<packaging>pom</packaging>",
                plugin(
                    EXEC,
                    execution(
                        "install",
                        "initialize",
                        "exec",
                        "<executable>npm</executable><commandlineArgs>ci</commandlineArgs>"),
                    execution(
                        "vite",
                        "initialize",
                        "exec",
                        "<executable>npm</executable><commandlineArgs>run vite</commandlineArgs>"),
                    execution(
                        "webpack",
                        "initialize",
                        "exec",
                        "<executable>npm</executable><commandlineArgs>run webpack</commandlineArgs>"),
                    execution(
                        "cmake",
                        "initialize",
                        "exec",
                        shell(
                            "cmake -S native -B $TMPDIR/b; make -C $TMPDIR/b; cp $TMPDIR/b/app target/")),
                    execution(
                        "protoc",
                        "initialize",
                        "exec",
                        "<executable>protoc</executable><commandlineArgs>-I${basedir}/src --java_out=${project.build.directory} a.proto</commandlineArgs>"))))
        .sh(
            "npm install --package-lock-only --no-audit vite@5.4.11 webpack@5.97.1 webpack-cli@5.1.4");
  }

  @Test
  void everyStepHitsFromAKeptDirectoryAndFromARemoteCache() throws IOException {
    writeOrigin();
    int port = Servers.freePort();
    String remote = "-Dsandbox.remote.cache=http://127.0.0.1:" + port;
    String tree =
        "find node_modules target -path target/sandbox -prune -o -type f -exec cksum {} + | sort | cksum";
    try (Servers servers = new Servers(temp)) {
      servers.startNginx(Map.of(port, "listen PORT;"));
      UserProject first = job(1, "one/job-1");
      assertThat(first.succeeds("initialize", remote, "-Dsandbox.remote.upload"))
          .doesNotContain("not cached", "Not cached");

      UserProject second = job(2, "two/deeper/job-2");
      assertThat(second.succeeds("initialize"))
          .contains(STEPS.stream().map(step -> step + ": from-cache").toList());
      assertThat(second.sh(tree)).isEqualTo(first.sh(tree));
      assertThat(second.succeeds("sandbox:explain", "-Dsandbox.action=protoc"))
          .contains("protoc: up-to-date");

      UserProject third = job(3, "job-3");
      third.environment.put("MAVEN_SANDBOX_HOME", temp + "/empty-home");
      assertThat(third.succeeds("initialize", remote))
          .contains(STEPS.stream().map(step -> step + ": from-remote").toList());
      assertThat(third.sh(tree)).isEqualTo(first.sh(tree));
    }
  }
}
