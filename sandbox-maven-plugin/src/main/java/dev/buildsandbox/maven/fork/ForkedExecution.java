package dev.buildsandbox.maven.fork;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.OtherExecution;
import dev.buildsandbox.maven.project.Prediction;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;

/** One goal of another plugin's execution, whose processes can become steps. */
public record ForkedExecution(
    MavenProject project, Plugin plugin, String execution, String goal, KnownPlugin known) {
  private static final String FORK_PROPERTY = "maven.compiler.fork";

  /** All in the module's POM, whether or not the settings cover them. */
  public static List<ForkedExecution> in(MavenProject project, Settings settings) {
    return OtherExecution.in(project, plugin -> "").stream()
        .flatMap(
            other ->
                of(project, other.plugin(), other.execution(), other.goal(), settings).stream())
        .toList();
  }

  public static Optional<ForkedExecution> of(
      MavenProject project, Plugin plugin, String execution, String goal, Settings settings) {
    return KnownPlugin.of(plugin, goal, settings)
        .map(known -> new ForkedExecution(project, plugin, execution, goal, known))
        .filter(
            found ->
                !plugin.getKey().equals(KnownPlugin.COMPILER)
                    || found.forksTheCompiler()
                    || KnownPlugin.isIncluded(plugin, settings));
  }

  /** The compiler's plugin starts javac only if it is told to, or has a toolchain. */
  private boolean forksTheCompiler() {
    return configuration().matches("(?s).*(<fork>\\s*true|<jdkToolchain>).*")
        || Boolean.parseBoolean(
            System.getProperty(FORK_PROPERTY, project.getProperties().getProperty(FORK_PROPERTY)))
        || project.getPlugin("org.apache.maven.plugins:maven-toolchains-plugin") != null;
  }

  public boolean isCovered(Settings settings) {
    return named().whyLeftAlone(settings, known.setting()).isEmpty();
  }

  /** Why none of its processes will be a step. The Mojo is configured as a build would have it. */
  public Optional<String> whyNotCached(BuildModule module, Supplier<Object> mojo) {
    return named()
        .whyLeftAlone(module.settings(), known.setting())
        .or(() -> ForkListener.problemWithHook(module))
        .or(
            () -> {
              Adapter.Starter starter =
                  new Adapter.Starter(
                      mojo.get(),
                      plugin.getArtifactId(),
                      plugin.getVersion(),
                      module.layout(),
                      advice -> {});
              return known.adapter().isSkipped(starter)
                  ? Optional.of(Prediction.SKIPPED)
                  : known.adapter().obstacleIn(starter);
            });
  }

  /** Whether its configuration names the variable, as an element or as the key of Ant's env. */
  boolean sets(String variable) {
    return configuration().contains("<" + variable + ">")
        || configuration().contains("key=\"" + variable + "\"");
  }

  private String configuration() {
    PluginExecution own = plugin.getExecutionsAsMap().get(execution);
    return String.valueOf(own == null ? plugin.getConfiguration() : own.getConfiguration());
  }

  /** The steps that have a manifest in the build directory. */
  List<ForkedStep> recorded() throws IOException {
    ForkedStep first = new ForkedStep(project, id(), known.adapter());
    List<ForkedStep> all = new ArrayList<>();
    for (Path file : Directories.list(Directories.parentOf(first.manifest()))) {
      String name = Directories.nameOf(file);
      StepId other =
          BuildModule.idOf(project, StepId.executionOf(name.replaceFirst("\\.json$", "")));
      if (name.endsWith(".json") && other.withoutPart().equals(first.id())) {
        all.add(new ForkedStep(project, other, known.adapter()));
      }
    }
    all.sort(Comparator.comparing(step -> step.id().execution()));
    return all;
  }

  public StepId id() {
    return named().id();
  }

  OtherExecution named() {
    return new OtherExecution(project, plugin, execution, goal, known.goals());
  }
}
