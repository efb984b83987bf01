package dev.buildsandbox.benchmark;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A generated project, built by whole Maven processes. */
final class Contender {
  static final String OURS =
      "<groupId>dev.buildsandbox</groupId><artifactId>sandbox-maven-plugin</artifactId><version>0.4.0</version>";
  private static final String EXEC =
      "<groupId>org.codehaus.mojo</groupId><artifactId>exec-maven-plugin</artifactId><version>3.6.4</version>";

  /** Who runs the command. The floor is {@code mvn validate}, which does not. */
  enum Kind {
    EXEC,
    SANDBOX,
    BUILD_CACHE,
    FLOOR
  }

  final Path base;
  final Path root;
  final List<String> options = new ArrayList<>();
  List<String> goals;
  String jvmOptions = "";
  final Map<String, String> environment = new HashMap<>();
  private final Kind kind;
  private final Workload workload;

  Contender(Kind kind, Workload workload, Path scratch) throws IOException {
    this.kind = kind;
    this.workload = workload;
    this.goals = List.of(kind == Kind.FLOOR ? "validate" : "generate-sources");
    this.base = Files.createTempDirectory(scratch, workload.name());
    this.root = base.resolve("project");
    boolean ours = kind == Kind.SANDBOX;
    StringBuilder executions = new StringBuilder();
    for (Workload.Step step : workload.steps()) {
      executions.append(
          "<execution><id>"
              + step.id()
              + "</id><phase>generate-sources</phase><goals><goal>exec</goal></goals><configuration>"
              + "<executable>sh</executable><arguments><argument>-ec</argument>"
              + Words.element(
                  "argument",
                  (step.id().equals("step") ? "mkdir -p target/out; " : "") + step.script())
              + "</arguments>"
              + (ours ? step.declarations() : "")
              + "</configuration></execution>");
    }
    String build =
        "<build><plugins><plugin>"
            + (ours ? OURS : EXEC)
            + "<executions>"
            + executions
            + "</executions></plugin></plugins></build>";
    StringBuilder modules = new StringBuilder();
    for (int module = 0; module < workload.modules(); module++) {
      String directory = workload.modules() == 1 ? "." : "m" + module;
      modules.append(Words.element("module", directory));
      write(directory + "/pom.xml", pom("m" + module, build));
      for (int i = 0; i < workload.inputs(); i++) {
        write(directory + "/src/" + i / 100 + "/" + i + ".c", Workload.input(i, module));
      }
    }
    if (workload.modules() > 1) {
      write("pom.xml", pom("root", "<packaging>pom</packaging><modules>" + modules + "</modules>"));
    }
    for (Path file :
        kind == Kind.BUILD_CACHE
            ? Directories.list(Path.of("src/benchmark/peers"))
            : List.<Path>of()) {
      write(".mvn/" + file.getFileName(), Files.readString(file));
    }
    Shell.run(root, workload.preparation());
    options.add(ours ? "-Dsandbox.home=" + home() : "-Dmaven.build.cache.location=" + home());
  }

  /** Loads our plugin as an extension, and leaves the POM as it is. */
  Contender adopting(String... settings) throws IOException {
    write(".mvn/extensions.xml", "<extensions><extension>" + OURS + "</extension></extensions>");
    write(".mvn/sandbox.properties", String.join("=true\n", settings) + "=true");
    options.add("-Dsandbox.home=" + home());
    return this;
  }

  String log() throws IOException {
    return Files.readString(base.resolve("log"));
  }

  Path home() {
    return base.resolve("home");
  }

  /** Fetches the plugins, and fills the caches. */
  Contender warmedUp() throws IOException {
    build("");
    time();
    return this;
  }

  /** Makes the workload's change, and returns the milliseconds of the build that follows. */
  double time() throws IOException {
    if (workload.change() == Workload.Change.ONE_INPUT) {
      write("src/0/0.c", Workload.input(0, System.nanoTime()));
    }
    if (workload.change() == Workload.Change.CLEAN) {
      Directories.delete(root.resolve("target"));
    }
    double millis = build(kind == Kind.SANDBOX ? "step: " + workload.outcome() : "");
    if (kind != Kind.FLOOR
        && workload.modules() == 1
        && Directories.list(root.resolve("target/out")).isEmpty()) {
      throw new IOException(kind + " left no outputs in " + root);
    }
    return millis;
  }

  /** Fails unless the log holds the expected text, and every result was cached. */
  double build(String expected) throws IOException {
    return build(root, expected);
  }

  double build(Path directory, String expected) throws IOException {
    List<String> line =
        new ArrayList<>(List.of(System.getProperty("maven.home") + "/bin/mvn", "-B"));
    line.addAll(goals);
    line.addAll(options);
    Path log = base.resolve("log");
    ProcessBuilder builder =
        new ProcessBuilder(line)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(log.toFile());
    builder.environment().put("MAVEN_OPTS", jvmOptions);
    builder.environment().putAll(environment);
    double busy = Processors.busyMillis();
    long start = System.nanoTime();
    int exitCode = builder.start().onExit().join().exitValue();
    double millis = (System.nanoTime() - start) / 1e6;
    Processors.countSince(busy);
    String end = Shell.run(base, "tail -c 20000 log");
    if (exitCode != 0 || !end.contains(expected) || end.contains("the result is not cached")) {
      throw new IOException("expected '" + expected + "' of " + kind + ":\n" + end);
    }
    return millis;
  }

  static String pom(String name, String body) {
    return "<project><modelVersion>4.0.0</modelVersion><groupId>benchmark</groupId><artifactId>"
        + name
        + "</artifactId><version>1</version>"
        + body
        + "</project>";
  }

  void write(String name, String content) throws IOException {
    Path file = root.resolve(name).normalize();
    Files.createDirectories(file.getParent());
    Files.writeString(file, content);
  }
}
