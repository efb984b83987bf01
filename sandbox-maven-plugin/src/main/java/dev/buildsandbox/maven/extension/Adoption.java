package dev.buildsandbox.maven.extension;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.maven.project.ConfiguredStep;
import dev.buildsandbox.maven.project.Release;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** Moves a module's executions from exec-maven-plugin to this plugin, keeping their order. */
final class Adoption {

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
      // A fork changes what exec:java can reach, so it waits for the user's declarations.
      boolean declared =
          configuration.getChild("inputs") != null
              || configuration.getChild("outputs") != null
              || configuration.getChild("exclusiveOutputs") != null;
      String goal =
          theirs.getGoals().contains("exec")
              ? "exec"
              : declared && theirs.getGoals().contains("java") ? "java" : null;
      if (goal != null && theirs.getPhase() != null) {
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
