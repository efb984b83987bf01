package dev.buildsandbox.maven.project;

import dev.buildsandbox.core.step.StepId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.regex.Pattern;
import org.apache.maven.model.BuildBase;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.model.Profile;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.jspecify.annotations.Nullable;

/** An execution of this plugin in a POM. */
public record ConfiguredStep(
    MavenProject project, Plugin plugin, PluginExecution execution, String goal)
    implements BuildStep {
  public static final String GROUP = "dev.buildsandbox";
  public static final String ARTIFACT = "sandbox-maven-plugin";
  public static final String KEY = GROUP + ":" + ARTIFACT;
  public static final String EXEC_PLUGIN = "org.codehaus.mojo:exec-maven-plugin";

  /** Marks the configuration of an execution that was exec-maven-plugin's. */
  public static final String ADOPTED = "adopted";

  public static List<ConfiguredStep> in(Collection<MavenProject> projects) {
    return withGoals(projects, List.of("exec", "java"));
  }

  public static List<ConfiguredStep> withGoals(
      Collection<MavenProject> projects, List<String> goals) {
    List<ConfiguredStep> steps = new ArrayList<>();
    for (MavenProject project : projects) {
      Plugin plugin = pluginIn(project, KEY);
      for (PluginExecution execution : plugin.getExecutions()) {
        execution.getGoals().stream()
            .filter(goals::contains)
            .forEach(goal -> steps.add(new ConfiguredStep(project, plugin, execution, goal)));
      }
    }
    return steps;
  }

  /**
   * Whether the module can run an execution of this id: in any profile, by adoption, or from the
   * command line.
   */
  public static boolean isConfigured(MavenProject project, String id) {
    List<Plugin> plugins = pluginsIn(project.getBuild());
    for (MavenProject level = project; level != null; level = level.getParent()) {
      for (Profile profile : level.getModel().getProfiles()) {
        plugins.addAll(pluginsIn(profile.getBuild()));
      }
    }
    for (Plugin plugin : plugins) {
      for (PluginExecution execution : plugin.getExecutions()) {
        // An adopted execution gets a suffix if its id is taken.
        if ((plugin.getKey().equals(KEY) && id.equals(execution.getId()))
            || (plugin.getKey().equals(EXEC_PLUGIN)
                && id.matches(Pattern.quote(execution.getId()) + "(-exec)*"))) {
          return true;
        }
      }
    }
    return id.equals("default-cli");
  }

  /** Lists the plugins of a build section, the managed ones too. */
  public static List<Plugin> pluginsIn(@Nullable BuildBase build) {
    List<Plugin> plugins = new ArrayList<>(build == null ? List.of() : build.getPlugins());
    if (build != null && build.getPluginManagement() != null) {
      plugins.addAll(build.getPluginManagement().getPlugins());
    }
    return plugins;
  }

  /** An empty one if the project has none. The project's own map of plugins can be out of date. */
  public static Plugin pluginIn(MavenProject project, String key) {
    for (Plugin plugin : project.getBuildPlugins()) {
      if (plugin.getKey().equals(key)) {
        return plugin;
      }
    }
    return new Plugin();
  }

  /** A model's configuration, which is empty if there is none. */
  public static Xpp3Dom asElement(@Nullable Object configuration) {
    return configuration instanceof Xpp3Dom element ? element : new Xpp3Dom("configuration");
  }

  /** Whether a build up to this phase of the default lifecycle runs it. */
  public boolean runsBy(String phase) {
    return execution.getPhase() != null && Phases.reaches(phase, execution.getPhase());
  }

  /** Whether the phase is outside the default lifecycle, and so in no order with most steps. */
  public static boolean isElsewhere(String phase) {
    return !Phases.reaches("after:deploy", phase);
  }

  @Override
  public StepId id() {
    return BuildModule.idOf(project, execution.getId());
  }
}
