package dev.buildsandbox.maven.surefire;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.engine.Engine;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.Passwords;
import dev.buildsandbox.core.fork.Protocol;
import dev.buildsandbox.core.fork.StartedProcess;
import dev.buildsandbox.core.key.GivenProperties;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.RecordingConsole;
import dev.buildsandbox.core.testing.TwinProjects;
import dev.buildsandbox.maven.rules.ToolOptions;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.tools.ToolProvider;

/**
 * Builds {@link TwinProjects} as Maven and Surefire would, in a fraction of their time. The engine
 * runs in one long-lived JVM for each user and machine.
 */
final class EngineTool implements TwinProjects.Tool, AutoCloseable {
  private static final int MAX_WORKERS = 20;
  private static final String JAVA = System.getProperty("java.home") + "/bin/java";
  private static final List<String> QUICK =
      List.of("-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Xmx256m");

  /** As Surefire's booter does, it sets the system properties from a file. */
  private static final String BOOTER =
      """
      public class Booter { public static void main(String[] file) throws Exception {
        java.util.Properties given = new java.util.Properties();
        given.load(new java.io.FileInputStream(file[0]));
        for (String name : given.stringPropertyNames()) { System.setProperty(name, given.getProperty(name)); }
        Class.forName("Learner").getMethod("learn").invoke(null);
      } }""";

  private record Worker(Process process, ObjectOutputStream builds, ObjectInputStream verdicts) {}

  private final Path scratch;
  private final Map<List<String>, Worker> workers = new HashMap<>();
  private final Map<String, byte[]> compiled = new HashMap<>();

  EngineTool(Path scratch) {
    this.scratch = scratch;
  }

  @Override
  public TwinProjects.Verdict build(TwinProjects.Build build) throws Exception {
    Path root = Path.of(build.root());
    compile(root);
    if (build.home() == null) {
      return buildPlainly(build);
    }
    Worker worker =
        workers.containsKey(build.prefix()) ? workers.get(build.prefix()) : start(build.prefix());
    worker.builds.writeObject(build);
    worker.builds.reset();
    worker.builds.flush();
    return (TwinProjects.Verdict) worker.verdicts.readObject();
  }

  @Override
  public void close() {
    workers.values().forEach(worker -> worker.process.destroyForcibly().onExit().join());
    workers.clear();
  }

  private void compile(Path root) throws IOException {
    compileNew(root);
    for (String module : TwinProjects.MODULES) {
      Path classes = Files.createDirectories(root.resolve(module + "/target/test-classes"));
      update(classes.resolve("Booter.class"), compiled.get(BOOTER));
      for (Path source : Directories.list(root.resolve(module + "/src/test/java"))) {
        update(classes.resolve(classFileOf(source)), compiled.get(Files.readString(source)));
      }
      Path resources = root.resolve(module + "/src/test/resources");
      try (Stream<Path> files = Files.walk(resources)) {
        for (Path file : files.filter(Files::isRegularFile).toList()) {
          update(classes.resolve(resources.relativize(file)), Files.readAllBytes(file));
        }
      }
    }
    try (ZipOutputStream jar =
        new ZipOutputStream(Files.newOutputStream(root.resolve("base/target/base.jar")))) {
      for (Path source : new TreeSet<>(Directories.list(root.resolve("base/src/main/java")))) {
        jar.putNextEntry(new ZipEntry(classFileOf(source)));
        jar.write(compiled.get(Files.readString(source)));
      }
    }
  }

  /** Each text is compiled once. */
  private void compileNew(Path root) throws IOException {
    Path out = Files.createDirectories(scratch.resolve("compiled"));
    List<Path> sources =
        new ArrayList<>(List.of(Files.writeString(out.resolve("Booter.java"), BOOTER)));
    sources.addAll(Directories.list(root.resolve("base/src/main/java")));
    sources.addAll(Directories.list(root.resolve("base/src/test/java")));
    List<Path> fresh = new ArrayList<>();
    for (Path source : sources) {
      if (!compiled.containsKey(Files.readString(source))) {
        fresh.add(source);
      }
    }
    if (fresh.isEmpty()) {
      return;
    }
    List<String> line =
        new ArrayList<>(
            List.of(
                "-proc:none",
                "-XDstringConcat=inline",
                "-cp",
                out.toString(),
                "-d",
                out.toString()));
    fresh.forEach(source -> line.add(source.toString()));
    assertThat(
            ToolProvider.getSystemJavaCompiler().run(null, null, null, line.toArray(String[]::new)))
        .isZero();
    for (Path source : fresh) {
      compiled.put(Files.readString(source), Files.readAllBytes(out.resolve(classFileOf(source))));
    }
  }

  private static String classFileOf(Path source) {
    return Directories.nameOf(source).replace(".java", ".class");
  }

  private static void update(Path file, byte[] content) throws IOException {
    if (!Files.exists(file) || !Arrays.equals(Files.readAllBytes(file), content)) {
      Files.write(Directories.create(file.getParent()).resolve(file.getFileName()), content);
    }
  }

  private static TwinProjects.Verdict buildPlainly(TwinProjects.Build build)
      throws IOException, InterruptedException {
    StringBuilder log = new StringBuilder();
    for (String module : TwinProjects.MODULES) {
      Path directory = Path.of(build.root(), module);
      List<String> line = new ArrayList<>(build.prefix());
      line.add(JAVA);
      line.addAll(argumentsIn(directory, build));
      ProcessBuilder builder =
          new ProcessBuilder(line).directory(directory.toFile()).redirectErrorStream(true);
      builder.environment().clear();
      builder.environment().putAll(build.variables());
      Process tests = builder.start();
      log.append(new String(tests.getInputStream().readAllBytes(), UTF_8));
      if (tests.waitFor() != 0) {
        return TwinProjects.Verdict.of(false, 0, log.toString());
      }
    }
    return TwinProjects.Verdict.of(true, 0, log.toString());
  }

  private static List<Path> classpathOf(Path module) {
    return List.of(
        module.resolve("target/test-classes"), module.resolveSibling("base/target/base.jar"));
  }

  private static List<String> argumentsIn(Path module, TwinProjects.Build build)
      throws IOException {
    Path file = Files.createDirectories(module.resolve("target/surefire")).resolve("properties");
    Properties properties = new Properties();
    properties.putAll(build.properties());
    try (OutputStream out = Files.newOutputStream(file)) {
      properties.store(out, null);
    }
    List<String> arguments = new ArrayList<>(QUICK);
    Collections.addAll(
        arguments,
        "-cp",
        classpathOf(module).stream().map(Path::toString).collect(Collectors.joining(":")),
        "Booter",
        file.toString());
    return arguments;
  }

  private Worker start(List<String> prefix) throws IOException {
    if (workers.size() == MAX_WORKERS) {
      close();
    }
    List<String> line = new ArrayList<>(prefix);
    line.add(JAVA);
    line.addAll(QUICK);
    Collections.addAll(
        line, "-cp", System.getProperty("java.class.path"), EngineTool.class.getName());
    Process process =
        new ProcessBuilder(line).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    Worker worker =
        new Worker(
            process,
            new ObjectOutputStream(process.getOutputStream()),
            new ObjectInputStream(process.getInputStream()));
    workers.put(prefix, worker);
    return worker;
  }

  /** A worker. */
  public static void main(String[] arguments) throws IOException, ClassNotFoundException {
    ObjectOutputStream verdicts = new ObjectOutputStream(System.out);
    verdicts.flush();
    ObjectInputStream builds = new ObjectInputStream(System.in);
    while (true) {
      verdicts.writeObject(buildWithEngine((TwinProjects.Build) builds.readObject()));
      verdicts.reset();
      verdicts.flush();
    }
  }

  private static TwinProjects.Verdict buildWithEngine(TwinProjects.Build build) throws IOException {
    Path root = Path.of(build.root());
    Project project = new Project(root.getParent(), "app");
    build
        .properties()
        .forEach(
            (name, value) -> {
              if (Setting.isKey(name)) {
                project.settings.put(name, value);
              }
            });
    StringBuilder log = new StringBuilder();
    int hits = 0;
    for (String module : TwinProjects.MODULES) {
      project.module = module;
      project.console = new RecordingConsole();
      StepContext job = testsOf(project, build);
      Manifest manifest = Engine.run(job);
      job.build().finish();
      log.append(project.console.output());
      log.append(project.console.messages())
          .append(manifest.summary())
          .append(manifest.error())
          .append('\n');
      if (manifest.outcome() == FAILED) {
        return TwinProjects.Verdict.of(false, hits, log.toString());
      }
      hits += manifest.outcome() == EXECUTED ? 0 : 1;
    }
    return TwinProjects.Verdict.of(true, hits, log.toString());
  }

  private static StepContext testsOf(Project project, TwinProjects.Build build) throws IOException {
    StepContext plain = project.job();
    Path module = plain.layout().module();
    Passwords passwords = new Passwords();
    Map<String, Value> variables = new HashMap<>();
    build.variables().forEach((name, value) -> variables.put(name, Value.of(value)));
    build.variables().forEach(passwords::findInVariable);
    build.properties().forEach(passwords::findInProperty);
    SortedMap<String, String> states =
        new TreeMap<>(ToolOptions.propertiesIn(build.variables().get(ToolOptions.VARIABLE)));
    build
        .properties()
        .forEach(
            (name, value) ->
                states.put(name, Fork.digestOf(List.of(value), plain.layout()).toString()));
    StartedProcess process =
        new StartedProcess(JAVA, argumentsIn(module, build), variables, module, true, false);
    Fork fork =
        new Fork(
            process,
            process.arguments(),
            new TreeMap<>(),
            List.of(module.resolve("target/surefire")),
            key ->
                new TestWork(
                    key,
                    new TestSetup(
                        classpathOf(module),
                        new GivenProperties(states, new TreeSet<>(project.settings.keySet()))),
                    List.of("Booter"),
                    Optional.empty(),
                    advice -> {}),
            new Protocol.Plain(0));
    return new StepContext(
        fork.toStep(
            new StepId("test:" + project.module, "default-test"), plain.layout(), false, passwords),
        fork.toWork(plain.layout()),
        Fork.policy(List.of()),
        Fork.settingsFor(plain.settings(), variables),
        project.console,
        plain.build(),
        id -> true);
  }
}
