package dev.buildsandbox.maven.config;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.step.EmbeddedPaths;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.maven.project.ConfiguredStep;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import org.apache.maven.model.BuildBase;
import org.apache.maven.model.Model;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.model.Profile;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.jspecify.annotations.Nullable;

/**
 * Maven fills in {@code ${project.basedir}} before the plugin sees it, so the workspace's path is
 * rewritten wherever it stands. Text that only looks like it, as {@code --base-href=/app/} does in
 * a checkout at {@code /app}, must not be changed in silence.
 */
public final class TypedRoots {

  private static final Set<String> PASSED_ON =
      Set.of(
          "arguments",
          "commandlineArgs",
          "environmentVariables",
          "environment",
          "jvmArguments",
          "systemProperties");

  private final MavenProject project;
  private final String execution;

  public TypedRoots(MavenProject project, String execution) {
    this.project = project;
    this.execution = execution;
  }

  /**
   * Fails if the POM spells out the workspace's path, other than on the way to one of its files.
   */
  public void requireNoneIn(Step step) {
    Layout layout = step.layout();
    for (String text : typedTexts()) {
      for (String typed : EmbeddedPaths.startingWith(text, layout.workspaceAlias().toString())) {
        Path path = layout.resolve(typed);
        if (path.equals(layout.workspace())
            || !(Files.exists(path)
                || step.declarations().leadsToOutput(layout.nameOf(path))
                || layout.isInBuildDirectory(layout.nameOf(path))
                || !layout.isMirrored(path))) {
          throw new SandboxException(
              "the POM has the text %s, which would be rewritten in a sandbox, because the workspace is at %s. If it is a path, start it with ${project.basedir}. If not, add\n  <keepPaths>true</keepPaths>"
                  .formatted(typed, layout.workspaceAlias()));
        }
      }
    }
  }

  private List<String> typedTexts() {
    List<String> texts = new ArrayList<>();
    Properties properties = new Properties();
    for (MavenProject level = project;
        level != null && level.getOriginalModel() != null;
        level = level.getParent()) {
      Model model = level.getOriginalModel();
      addBuild(model.getBuild(), texts);
      for (Profile profile : model.getProfiles()) {
        addBuild(profile.getBuild(), texts);
        profile.getProperties().forEach(properties::putIfAbsent);
      }
      model.getProperties().forEach(properties::putIfAbsent);
    }
    String all = String.join(" ", texts);
    for (String name : all.contains("${") ? properties.stringPropertyNames() : Set.<String>of()) {
      if (all.contains("${" + name + "}")) {
        texts.add(properties.getProperty(name));
      }
    }
    return texts;
  }

  private void addBuild(@Nullable BuildBase build, List<String> texts) {
    for (Plugin plugin : ConfiguredStep.pluginsIn(build)) {
      if (plugin.getKey().equals(ConfiguredStep.KEY)
          || plugin.getKey().equals(ConfiguredStep.EXEC_PLUGIN)) {
        addPassedOn(plugin.getConfiguration(), texts);
        for (PluginExecution candidate : plugin.getExecutions()) {
          if (execution.equals(candidate.getId())) {
            addPassedOn(candidate.getConfiguration(), texts);
          }
        }
      }
    }
  }

  private static void addPassedOn(@Nullable Object configuration, List<String> texts) {
    for (Xpp3Dom parameter : ConfiguredStep.asElement(configuration).getChildren()) {
      if (PASSED_ON.contains(parameter.getName())) {
        addTexts(parameter, texts);
      }
    }
  }

  private static void addTexts(Xpp3Dom element, List<String> texts) {
    texts.add(requireNonNullElse(element.getValue(), ""));
    for (Xpp3Dom child : element.getChildren()) {
      addTexts(child, texts);
    }
  }
}
