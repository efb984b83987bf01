package dev.buildsandbox.maven;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A project outside the checkout, built by a real Maven with the plugin installed. */
final class UserProject {
  static final String VERSION = System.getProperty("test.version");
  static final boolean ON_MAVEN_4 = System.getProperty("test.maven.home").contains("maven-4");
  static final String SANDBOX =
      "<groupId>dev.buildsandbox</groupId><artifactId>sandbox-maven-plugin</artifactId><version>"
          + VERSION
          + "</version>";
  static final String EXEC =
      "<groupId>org.codehaus.mojo</groupId><artifactId>exec-maven-plugin</artifactId><version>3.6.4</version>";
  static final String COMPILER =
      "<plugin><artifactId>maven-compiler-plugin</artifactId><version>3.16.0</version><configuration><release>17</release></configuration></plugin>";

  /** Most of a test's time is Maven's start. */
  private static final String SHORT_LIVED =
      "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:-UsePerfData -Xms128m";

  private static Path classArchive;

  final Path root;
  final Map<String, String> environment = new HashMap<>();
  String standardInput = "";

  /** What starts Maven, if not its own script. */
  List<String> launcher = List.of(System.getProperty("test.maven.home") + "/bin/mvn");

  String repository = System.getProperty("test.repository");

  UserProject(Path base, String name) {
    Needs.linux();
    root = base.resolve(name);
    root.toFile().mkdirs();
    environment.put("MAVEN_SANDBOX_HOME", base.resolve("home").toString());
    environment.put("MAVEN_OPTS", SHORT_LIVED + " -XX:SharedArchiveFile=" + classArchive());
    environment.put("LC_ALL", "C.UTF-8");
  }

  /** The classes of one build, which later JVMs map instead of loading. */
  private static synchronized Path classArchive() {
    if (classArchive == null) {
      Path base = Path.of(Shell.run(Path.of("."), "mktemp -d").strip());
      classArchive = base.resolve("maven.jsa");
      Runtime.getRuntime()
          .addShutdownHook(new Thread(() -> Shell.run(base.getParent(), "rm -rf " + base)));
      UserProject sample =
          new UserProject(base, "sample")
              .action(
                  shell("echo > target/out")
                      + "<inputs><input>pom.xml</input></inputs><outputs><output>target/out</output></outputs>");
      sample.environment.put(
          "MAVEN_OPTS", SHORT_LIVED + " -XX:ArchiveClassesAtExit=" + classArchive);
      sample.succeeds("validate");
    }
    return classArchive;
  }

  static UserProject example(Path base, String example, String name) {
    UserProject project = new UserProject(base, name);
    project.sh(
        "cp -R "
            + Words.shellWord(Path.of("../examples", example).toAbsolutePath() + "/.")
            + " .; rm -rf target");
    return project;
  }

  static String pom(String artifact, String body, String plugins) {
    return "<project><modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>"
        + artifact
        + "</artifactId><version>1</version>"
        + body
        + "<build><plugins>"
        + plugins
        + "</plugins></build></project>";
  }

  static String plugin(String coordinates, String... executions) {
    return "<plugin>"
        + coordinates
        + "<executions>"
        + String.join("", executions)
        + "</executions></plugin>";
  }

  static String execution(String id, String phase, String goal, String configuration) {
    return "<execution><id>"
        + id
        + "</id><phase>"
        + phase
        + "</phase><goals><goal>"
        + goal
        + "</goal></goals><configuration>"
        + configuration
        + "</configuration></execution>";
  }

  static String shell(String script) {
    return "<executable>sh</executable><arguments><argument>-ec</argument>"
        + Words.element("argument", script)
        + "</arguments>";
  }

  UserProject action(String configuration) {
    return write(
        "pom.xml",
        pom(
            "app",
            "<packaging>pom</packaging>",
            plugin(SANDBOX, execution("step", "validate", "exec", configuration))));
  }

  /** Loads the plugin as an extension, with these settings. */
  UserProject extended(String... settings) {
    return write(
            ".mvn/extensions.xml",
            "<extensions><extension>" + SANDBOX + "</extension></extensions>")
        .write(".mvn/sandbox.properties", String.join("\n", settings));
  }

  /** A fresh clone at another path, with other variables of a CI job. */
  UserProject nextJob(Path base, String name) {
    UserProject job = new UserProject(base, name);
    job.sh("cp -R " + Words.shellWord(root + "/.") + " .; rm -rf target */target node_modules");
    job.environment.putAll(environment);
    return job.asJob();
  }

  UserProject asJob() {
    String id = Digest.of(root.toString().getBytes(UTF_8)).abbreviated();
    Stream.of("GITHUB_RUN_ID", "GITHUB_SHA", "HOSTNAME", "BUILD_NUMBER")
        .forEach(name -> environment.put(name, id));
    return this;
  }

  UserProject write(String name, String content) {
    try {
      Files.createDirectories(root.resolve(name).getParent());
      Files.writeString(root.resolve(name), content);
      return this;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String read(String name) {
    try {
      return new String(Files.readAllBytes(root.resolve(name)), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  String sh(String script) {
    return Shell.run(root, script);
  }

  Manifest manifest(String id) {
    return ManifestFiles.read(root.resolve("target/sandbox/" + id + ".json"));
  }

  List<String> commandLine(String... arguments) {
    List<String> line =
        new ArrayList<>(
            List.of("-B", "-ntp", "-Dstyle.color=never", "-Dmaven.repo.local=" + repository));
    line.addAll(0, launcher);
    if (!List.of(arguments).contains("-s")) {
      line.addAll(List.of("-s", System.getProperty("test.settings")));
    }
    line.addAll(List.of(arguments));
    return line;
  }

  Process start(String... arguments) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder(commandLine(arguments))
            .directory(root.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log().toFile());
    builder.environment().putAll(environment);
    return builder.start();
  }

  String succeeds(String... arguments) {
    return run(true, arguments);
  }

  String fails(String... arguments) {
    return run(false, arguments);
  }

  Path log() {
    return root.resolveSibling(root.getFileName() + ".log");
  }

  private String run(boolean success, String... arguments) {
    try {
      Process maven = start(arguments);
      try (OutputStream input = maven.getOutputStream()) {
        input.write(standardInput.getBytes(UTF_8));
      }
      int exitCode = maven.waitFor();
      String log = new String(Files.readAllBytes(log()), UTF_8);
      assertThat(exitCode == 0).as(log).isEqualTo(success);
      return log;
    } catch (IOException | InterruptedException e) {
      throw new AssertionError(e);
    }
  }
}
