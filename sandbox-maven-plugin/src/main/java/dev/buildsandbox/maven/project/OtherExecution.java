package dev.buildsandbox.maven.project;

import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.step.StepId;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;

/**
 * Names one goal of another plugin's execution.
 *
 * @param goals a regular expression for the goals of that plugin that are steps
 */
public record OtherExecution(
    MavenProject project, Plugin plugin, String execution, String goal, String goals) {
  /** All in the module's POM. The function gives each plugin's {@link #goals}. */
  public static List<OtherExecution> in(MavenProject project, Function<Plugin, String> goalsOf) {
    List<OtherExecution> all = new ArrayList<>();
    for (Plugin plugin : project.getBuildPlugins()) {
      for (PluginExecution execution : plugin.getExecutions()) {
        for (String goal : execution.getGoals()) {
          all.add(
              new OtherExecution(project, plugin, execution.getId(), goal, goalsOf.apply(plugin)));
        }
      }
    }
    return all;
  }

  /**
   * The name of its step. That is the execution's own id, if that tells it from all else in the
   * module.
   */
  public StepId id() {
    int uses = 0;
    for (Plugin other : project.getBuildPlugins()) {
      for (PluginExecution candidate : other.getExecutions()) {
        if (candidate.getId().equals(execution)) {
          uses +=
              other.getKey().equals(plugin.getKey())
                  ? (int) candidate.getGoals().stream().filter(name -> name.matches(goals)).count()
                  : 1;
        }
      }
    }
    String kind = prefixOf(plugin) + "-" + goal;
    String name =
        execution.equals("default")
            ? kind
            : uses > 1 || execution.equals("default-cli") ? kind + "-" + execution : execution;
    return BuildModule.idOf(project, name.replace('#', '-'));
  }

  /** What {@code sandbox.adopt.exclude} may call it. */
  public List<String> names() {
    List<String> names = new ArrayList<>(namesOf(plugin));
    Collections.addAll(
        names,
        execution,
        project.getArtifactId() + ":" + execution,
        id().execution(),
        id().shortName());
    return names;
  }

  public boolean isExcluded(Settings settings) {
    return !Collections.disjoint(names(), settings.words(Setting.ADOPT_EXCLUDE));
  }

  /**
   * Why the settings leave it alone, given the one that switches on its kind. Empty if they do not.
   */
  public Optional<String> whyLeftAlone(Settings settings, Setting kind) {
    return Prediction.whySwitchedOff(settings, kind)
        .or(
            () ->
                isExcluded(settings)
                    ? Optional.of("sandbox.adopt.exclude names it. Take it out of that list")
                    : Optional.empty());
  }

  /** What a setting may call it. */
  public static List<String> namesOf(Plugin plugin) {
    return List.of(plugin.getKey(), plugin.getArtifactId(), prefixOf(plugin));
  }

  public static String prefixOf(Plugin plugin) {
    return plugin.getArtifactId().replaceAll("^maven-|-maven-plugin$|-plugin$", "");
  }
}
