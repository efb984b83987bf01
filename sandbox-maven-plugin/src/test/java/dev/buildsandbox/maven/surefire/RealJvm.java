package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.core.engine.Engine;
import dev.buildsandbox.core.engine.StepContext;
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
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Runs a real JVM through the engine with the rules for tests, and without Maven. */
public final class RealJvm {
  private RealJvm() {}

  /** As with Surefire, the key has the jars of the class path only by their positions. */
  public static Manifest run(
      Project project, Path javaHome, List<Path> classpath, List<String> arguments)
      throws IOException {
    StepContext plain = project.job();
    List<String> line =
        new ArrayList<>(
            List.of(
                "-XX:TieredStopAtLevel=1",
                "-XX:+UseSerialGC",
                "-cp",
                classpath.stream().map(Path::toString).collect(Collectors.joining(":"))));
    line.addAll(arguments);
    Map<String, Value> variables =
        Map.of("PATH", Value.of("/usr/bin:/bin"), "LC_ALL", Value.of("C.UTF-8"));
    StartedProcess process =
        new StartedProcess(
            javaHome.resolve("bin/java").toString(),
            line,
            variables,
            plain.layout().module(),
            true,
            false);
    Fork fork =
        new Fork(
            process,
            arguments,
            new TreeMap<>(),
            List.of(),
            key ->
                new TestWork(
                    key,
                    new TestSetup(classpath, GivenProperties.NONE),
                    List.of("Runner"),
                    Optional.empty(),
                    advice -> {}),
            new Protocol.Plain(0));
    project.console = new RecordingConsole();
    StepContext job =
        new StepContext(
            fork.toStep(
                new StepId("test:app", "default-test"), plain.layout(), false, new Passwords()),
            fork.toWork(plain.layout()),
            Fork.policy(List.of()),
            Fork.settingsFor(plain.settings(), variables),
            project.console,
            plain.build(),
            id -> true);
    Manifest manifest = Engine.run(job);
    job.build().finish();
    return manifest;
  }

  /** Copies a class of these tests, which may use only the JDK, into a directory of classes. */
  public static Path install(Class<?> type, Path classes) throws IOException {
    Path file = classes.resolve(type.getName().replace('.', '/') + ".class");
    Files.createDirectories(file.getParent());
    try (InputStream in = type.getResourceAsStream(type.getSimpleName() + ".class")) {
      Files.write(file, in.readAllBytes());
    }
    return classes;
  }
}
