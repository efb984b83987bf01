package dev.buildsandbox.maven.extension;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.maven.project.ConfiguredStep;
import dev.buildsandbox.maven.project.Prediction;
import dev.buildsandbox.maven.project.Release;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Moves a module's executions from exec-maven-plugin to this plugin, keeping their order. */
public final class Adoption {

  private static final String THEIR_PACKAGE = "org.codehaus.mojo.exec.";

  private final MavenProject project;
  private final Reporter reporter;

  Adoption(MavenProject project, Reporter reporter) {
    this.project = project;
    this.reporter = reporter;
  }

  void apply() {
    fixOrder();
    List<PluginExecution> adopted = new ArrayList<>();
    for (PluginExecution theirs :
        ConfiguredStep.pluginIn(project, ConfiguredStep.EXEC_PLUGIN).getExecutions()) {
      Xpp3Dom configuration = ConfiguredStep.asElement(theirs.getConfiguration());
      String goal = theirs.getGoals().contains("exec") ? "exec" : "java";
      if (theirs.getGoals().contains(goal) && obstacleIn(theirs, goal).isEmpty()) {
        adopted.add(takeOver(theirs, goal, new Xpp3Dom(configuration)));
      }
    }
    // Maven 4 hands out views of the model, and a change through one makes the others stale.
    for (PluginExecution ours : adopted) {
      ours.setId(freeId(ours.getId()));
      Plugin plugin = ourPlugin();
      plugin.addExecution(ours);
      plugin.flushExecutionMap();
    }
  }

  /**
   * Why the settings leave exec-maven-plugin alone. Asking for a cache of adopted steps asks for
   * their adoption, unless that is refused.
   */
  public static Optional<String> whySwitchedOff(Settings settings) {
    if (settings.adopts(Setting.ADOPT)) {
      return Optional.empty();
    }
    return Prediction.whySwitchedOff(settings, Setting.ADOPT_CACHE)
        .or(
            () ->
                settings.isSet(Setting.ADOPT)
                    ? Optional.of("sandbox.adopt is false. Remove that setting")
                    : Optional.empty());
  }

  /** Why one goal of an execution stays with exec-maven-plugin. */
  public static Optional<String> obstacleIn(PluginExecution theirs, String goal) {
    Xpp3Dom configuration = ConfiguredStep.asElement(theirs.getConfiguration());
    // A fork changes what exec:java can reach, so it waits for the user's declarations.
    if (goal.equals("java")
        && Stream.of("inputs", "outputs", "exclusiveOutputs")
            .allMatch(name -> configuration.getChild(name) == null)) {
      return Optional.of(
          "exec:java runs inside Maven. Give it <inputs> and <outputs>, and it gets a JVM of its own");
    }
    return theirs.getPhase() == null
        ? Optional.of("it has no <phase>. Give it one")
        : Optional.empty();
  }

  /** Within a phase, Maven orders by priority and then by position, which a move would change. */
  private void fixOrder() {
    List<PluginExecution> all = new ArrayList<>();
    project.getBuildPlugins().forEach(plugin -> all.addAll(plugin.getExecutions()));
    all.sort(Comparator.comparingInt(PluginExecution::getPriority));
    for (int i = 0; i < all.size(); i++) {
      all.get(i).setPriority(i);
    }
  }

  private static PluginExecution takeOver(
      PluginExecution theirs, String goal, Xpp3Dom configuration) {
    configuration.addChild(marker());
    renameClasses(configuration);
    PluginExecution ours = new PluginExecution();
    ours.setId(theirs.getId());
    ours.setPhase(theirs.getPhase());
    ours.setPriority(theirs.getPriority());
    ours.setGoals(List.of(goal));
    ours.setConfiguration(configuration);
    // What is left keeps its configuration, for a call of exec:exec@id.
    theirs.setGoals(theirs.getGoals().stream().filter(other -> !other.equals(goal)).toList());
    return ours;
  }

  private String freeId(String wanted) {
    Set<String> taken =
        ConfiguredStep.pluginIn(project, ConfiguredStep.KEY).getExecutions().stream()
            .map(PluginExecution::getId)
            .collect(Collectors.toSet());
    String id = wanted;
    while (taken.contains(id)) {
      id += "-exec";
    }
    if (!id.equals(wanted)) {
      reporter.warn(
          "both plugins have an execution '%s' in %s, so exec-maven-plugin's is adopted as '%s'."
              .formatted(wanted, project.getArtifactId(), id));
    }
    return id;
  }

  private Plugin ourPlugin() {
    if (!ConfiguredStep.pluginIn(project, ConfiguredStep.KEY).getKey().equals(ConfiguredStep.KEY)) {
      project.getBuild().addPlugin(thisRelease());
      project.getBuild().flushPluginMap();
    }
    return ConfiguredStep.pluginIn(project, ConfiguredStep.KEY);
  }

  static Plugin thisRelease() {
    Plugin plugin = new Plugin();
    plugin.setGroupId(ConfiguredStep.GROUP);
    plugin.setArtifactId(ConfiguredStep.ARTIFACT);
    plugin.setVersion(Release.version());
    return plugin;
  }

  private static Xpp3Dom marker() {
    Xpp3Dom marker = new Xpp3Dom(ConfiguredStep.ADOPTED);
    marker.setValue("true");
    return marker;
  }

  private static void renameClasses(Xpp3Dom element) {
    String implementation = element.getAttribute("implementation");
    if (implementation != null
        && implementation.startsWith(THEIR_PACKAGE)
        && implementation.endsWith("path")) {
      element.setAttribute(
          "implementation",
          "dev.buildsandbox.maven.mojo." + implementation.substring(THEIR_PACKAGE.length()));
    }
    for (Xpp3Dom child : element.getChildren()) {
      renameClasses(child);
    }
  }
}
