package dev.buildsandbox.maven.config;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Spelling;
import dev.buildsandbox.core.env.Rule;
import dev.buildsandbox.maven.project.ConfiguredStep;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.descriptor.MojoDescriptor;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.configuration.PlexusConfiguration;
import org.codehaus.plexus.util.xml.Xpp3Dom;

/** An execution as the POM has it, for the mistakes that Maven passes over in silence. */
public final class RawConfiguration {
  private final MojoExecution execution;
  private final Plugin origin;
  private final Xpp3Dom own;

  public RawConfiguration(MavenProject project, MojoExecution execution) {
    this.execution = execution;
    Plugin ours = ConfiguredStep.pluginIn(project, ConfiguredStep.KEY);
    Object found = ours.getConfiguration();
    for (PluginExecution candidate : ours.getExecutions()) {
      if (candidate.getId().equals(execution.getExecutionId())) {
        found = candidate.getConfiguration();
      }
    }
    this.own = ConfiguredStep.asElement(found);
    this.origin =
        own.getChild(ConfiguredStep.ADOPTED) == null
            ? ours
            : ConfiguredStep.pluginIn(project, ConfiguredStep.EXEC_PLUGIN);
  }

  /** The plugin in which the execution was written. */
  public Plugin origin() {
    return origin;
  }

  /** Whether the parameter has its value from the POM, and not from its user property. */
  public boolean sets(String parameter) {
    Xpp3Dom bound =
        execution.getConfiguration() == null
            ? null
            : execution.getConfiguration().getChild(parameter);
    PlexusConfiguration standard =
        execution.getMojoDescriptor() == null
            ? null
            : execution.getMojoDescriptor().getMojoConfiguration().getChild(parameter, false);
    return bound == null
        || standard == null
        || bound.getChildCount() > 0
        || !Objects.equals(bound.getValue(), standard.getValue());
  }

  public void check(Reporter reporter) {
    for (String list : List.of("environment", "inputs")) {
      requireExplicitMerge(list);
    }
    // Released builds may rely on how these are merged, so they must not fail.
    for (String list : List.of("outputs", "exclusiveOutputs", "tools", "masked")) {
      warnOfDroppedEntries(list, reporter);
    }
    MojoDescriptor mojo = execution.getMojoDescriptor();
    for (Xpp3Dom child : own.getChildren()) {
      String name = child.getName();
      if (!mojo.getParameterMap().containsKey(name)
          && ConfiguredStep.asElement(origin.getConfiguration()).getChild(name) == null) {
        reportUnknown(name, mojo, reporter);
      }
    }
    for (Xpp3Dom child : ConfiguredStep.asElement(origin.getConfiguration()).getChildren()) {
      // The plugin's level also holds the parameters of its other goals.
      if (!mojo.getParameterMap().containsKey(child.getName())
          && mojo.getPluginDescriptor().getMojos().stream()
              .noneMatch(other -> other.getParameterMap().containsKey(child.getName()))) {
        reportUnknown(child.getName(), mojo, reporter);
      }
    }
    for (PluginExecution candidate : origin.getExecutions()) {
      if (candidate.getId().equals(execution.getExecutionId())
          && origin.getKey().equals(ConfiguredStep.KEY)
          && candidate.getGoals().containsAll(List.of("exec", "java"))) {
        throw new SandboxException(
            "one execution has both the goals exec and java, and so would name two steps. Give each an <execution> of its own.");
      }
    }
  }

  private static void reportUnknown(String name, MojoDescriptor mojo, Reporter reporter) {
    String nearest = Spelling.nearest(name, mojo.getParameterMap().keySet());
    if (Spelling.isSlipOf(name, nearest)) {
      throw Spelling.unknown("parameter", name, mojo.getParameterMap().keySet());
    }
    reporter.warn(
        "<"
            + name
            + "> is not a parameter of sandbox:"
            + mojo.getGoal()
            + ", and has no effect."
            + (Rule.NAMES.contains(name)
                ? " Put it inside <environment>."
                : " The nearest is <" + nearest + ">."));
  }

  private void requireExplicitMerge(String name) {
    if (isMergedUnasked(name) && !inherited(name).equals(contentOf(own.getChild(name)))) {
      throw new SandboxException(
          "<%s> is set on the plugin and on this execution, and Maven would drop or reorder entries in merging them. %s"
              .formatted(name, howToMerge(name)));
    }
  }

  private void warnOfDroppedEntries(String name, Reporter reporter) {
    if (isMergedUnasked(name) && !contentOf(own.getChild(name)).containsAll(inherited(name))) {
      reporter.warn(
          "<%s> is set on the plugin and on this execution, and Maven has dropped entries of the plugin's. %s"
              .formatted(name, howToMerge(name)));
    }
  }

  private boolean isMergedUnasked(String name) {
    Xpp3Dom merged = own.getChild(name);
    return merged != null
        && ConfiguredStep.asElement(origin.getConfiguration()).getChild(name) != null
        && !Objects.equals(merged.getAttribute("combine.children"), "append")
        && !Objects.equals(merged.getAttribute("combine.self"), "override");
  }

  private List<String> inherited(String name) {
    return contentOf(ConfiguredStep.asElement(origin.getConfiguration()).getChild(name));
  }

  private static String howToMerge(String name) {
    return "Write the execution's as\n  <%s combine.children=\"append\">  to add to the plugin's, or\n  <%s combine.self=\"override\">  to replace it."
        .formatted(name, name);
  }

  private static List<String> contentOf(Xpp3Dom list) {
    return Stream.of(list.getChildren())
        .map(child -> child.getName() + "=" + child.getValue())
        .toList();
  }
}
