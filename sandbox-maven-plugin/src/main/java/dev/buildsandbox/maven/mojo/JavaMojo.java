package dev.buildsandbox.maven.mojo;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.maven.config.Classpaths;
import dev.buildsandbox.maven.config.Expressions;
import dev.buildsandbox.maven.config.JavaCommand;
import dev.buildsandbox.maven.config.Typed;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.BuildToolchain;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.apache.maven.model.Plugin;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.plugins.annotations.Parameter;
import org.codehaus.plexus.configuration.PlexusConfiguration;
import org.jspecify.annotations.Nullable;

/**
 * Runs a main class in a JVM of its own, as a step. In a declared step the classpath is an input.
 */
@Mojo(name = "java", threadSafe = true)
public class JavaMojo extends StepMojo {
  /** The class to run, or module/class. */
  @Parameter(property = "exec.mainClass")
  private @Nullable String mainClass;

  /** The arguments of the main method. The user property exec.arguments replaces them. */
  @Parameter private @Nullable List<@Nullable String> arguments;

  @Parameter(defaultValue = "${exec.arguments}", readonly = true)
  private @Nullable String argumentsProperty;

  /** Options for the JVM, such as -Xmx1g. */
  @Parameter private @Nullable List<@Nullable String> jvmArguments;

  /**
   * System properties, each with a key and a value. The element projectProperties adds all of the
   * project's.
   */
  @Parameter private @Nullable PlexusConfiguration systemProperties;

  /** Further jars and directories for the classpath. */
  @Parameter private @Nullable List<@Nullable String> additionalClasspathElements;

  /** File names to leave out of the classpath. */
  @Parameter private @Nullable List<@Nullable String> classpathFilenameExclusions;

  /** Whether the module's classes and dependencies are on the classpath. */
  @Parameter(property = "exec.includeProjectDependencies", defaultValue = "true")
  private boolean includeProjectDependencies;

  /** Has no effect, since the class runs in its own JVM. */
  @Parameter(property = "exec.blockSystemExit")
  boolean blockSystemExit;

  /** Has no effect, since the class runs in its own JVM. */
  @Parameter(property = "exec.cleanupDaemonThreads")
  boolean cleanupDaemonThreads;

  /** Has no effect, since the class runs in its own JVM. */
  @Parameter(property = "exec.daemonThreadJoinTimeout")
  long daemonThreadJoinTimeout;

  /** Has no effect, since the class runs in its own JVM. */
  @Parameter(property = "exec.keepAlive")
  boolean keepAlive;

  /** Has no effect, since the class runs in its own JVM. */
  @Parameter(property = "exec.preloadCommonPool")
  int preloadCommonPool;

  /** Has no effect, since the class runs in its own JVM. */
  @Parameter(property = "exec.stopUnresponsiveDaemonThreads")
  boolean stopUnresponsiveDaemonThreads;

  /** Has no effect, since the class runs in its own JVM. */
  @Parameter @Nullable List<String> excludedJvmPackages;

  /** Has no effect, since the class runs in its own JVM. */
  @Parameter @Nullable List<String> forcedJvmPackages;

  @Override
  String executable(BuildToolchain chosen) {
    return confinement().image() != null
        ? "java"
        : requireNonNullElse(
            chosen.find("java"),
            Path.of(System.getProperty("java.home"), "bin", "java").toString());
  }

  @Override
  List<String> arguments(BuildModule module, Classpaths classpaths, @Nullable List<String> line) {
    List<String> words = new ArrayList<>(Typed.entries("jvmArguments", jvmArguments));
    words.addAll(
        JavaCommand.systemProperties(
            systemProperties, new Expressions(session, execution), project.getProperties()));
    words.addAll(
        JavaCommand.launch(
            own("mainClass", mainClass), classpaths.join(mainClasspath(module, classpaths))));
    if (line != null) {
      words.addAll(line);
    } else if (argumentsProperty != null && takesUserProperties()) {
      Collections.addAll(words, argumentsProperty.split(",", -1));
    } else if (arguments != null) {
      arguments.forEach(argument -> words.add(requireNonNullElse(argument, "")));
    }
    return words;
  }

  private List<Path> mainClasspath(BuildModule module, Classpaths classpaths) {
    Plugin origin = raw().origin();
    List<Path> entries =
        new ArrayList<>(
            classpaths.ofPlugin(
                executableDependency == null
                    ? origin.getDependencies()
                    : List.of(executableDependency.in(origin))));
    if (own("includeProjectDependencies", includeProjectDependencies, true)) {
      entries.addAll(classpaths.ofProject(null));
    }
    Typed.entries("additionalClasspathElements", additionalClasspathElements)
        .forEach(element -> entries.add(module.layout().resolve(element)));
    List<String> excluded =
        Typed.entries("classpathFilenameExclusions", classpathFilenameExclusions);
    entries.removeIf(entry -> excluded.contains(Directories.nameOf(entry)));
    return entries;
  }
}
