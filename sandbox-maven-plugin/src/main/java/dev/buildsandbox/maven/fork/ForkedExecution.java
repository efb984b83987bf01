package dev.buildsandbox.maven.fork;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.maven.project.BuildModule;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;

/** One goal of another plugin's execution, whose processes can become steps. */
public record ForkedExecution(
    MavenProject project, Plugin plugin, String execution, String goal, KnownPlugin known) {
  private static final String FORK_PROPERTY = "maven.compiler.fork";

  /** All in the module's POM, whether or not the settings cover them. */
  public static List<ForkedExecution> in(MavenProject project, Settings settings) {
    List<ForkedExecution> all = new ArrayList<>();
    for (Plugin plugin : project.getBuildPlugins()) {
      for (PluginExecution execution : plugin.getExecutions()) {
        for (String goal : execution.getGoals()) {
          of(project, plugin, execution.getId(), goal, settings).ifPresent(all::add);
        }
      }
    }
    return all;
  }

  static Optional<ForkedExecution> of(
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
    return settings.flag(known.setting()) && !isExcluded(settings);
  }

  public boolean isExcluded(Settings settings) {
    return !Collections.disjoint(names(), settings.words(Setting.ADOPT_EXCLUDE));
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

  /** What {@code sandbox.adopt.exclude} may call it. */
  List<String> names() {
    List<String> names = new ArrayList<>(KnownPlugin.namesOf(plugin));
    Collections.addAll(
        names,
        execution,
        project.getArtifactId() + ":" + execution,
        id().execution(),
        id().shortName());
    return names;
  }

  /**
   * The name of its first process. That is the execution's own id, if that tells it from all else
   * in the module.
   */
  public StepId id() {
    int uses = 0;
    for (Plugin other : project.getBuildPlugins()) {
      for (PluginExecution candidate : other.getExecutions()) {
        if (candidate.getId().equals(execution)) {
          uses +=
              other.getKey().equals(plugin.getKey())
                  ? (int)
                      candidate.getGoals().stream()
                          .filter(name -> name.matches(known.goals()))
                          .count()
                  : 1;
        }
      }
    }
    String kind = KnownPlugin.prefixOf(plugin) + "-" + goal;
    String name =
        execution.equals("default")
            ? kind
            : uses > 1 || execution.equals("default-cli") ? kind + "-" + execution : execution;
    return BuildModule.idOf(project, name.replace('#', '-'));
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
}
