package dev.buildsandbox.maven.config;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Spelling;
import java.util.List;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.PluginParameterExpressionEvaluator;
import org.codehaus.plexus.component.configurator.expression.ExpressionEvaluationException;
import org.codehaus.plexus.configuration.PlexusConfiguration;

/**
 * Evaluates raw configuration when the Mojo runs, so that properties set earlier in the build
 * count.
 */
public final class Expressions {

  private final MavenSession session;
  private final MojoExecution execution;

  public Expressions(MavenSession session, MojoExecution execution) {
    this.session = session;
    this.execution = execution;
  }

  public String textOf(PlexusConfiguration element) {
    String raw = requireNonNullElse(element.getValue(), "");
    if (!raw.contains("$")) {
      return raw;
    }
    try {
      Object value = new PluginParameterExpressionEvaluator(session, execution).evaluate(raw);
      return value == null ? raw : value.toString();
    } catch (ExpressionEvaluationException e) {
      throw new SandboxException(
          "an expression in <" + element.getName() + "> cannot be evaluated. Check its ${...}.");
    }
  }

  static void requireChildren(PlexusConfiguration element, List<String> valid) {
    for (PlexusConfiguration child : element.getChildren()) {
      if (!valid.contains(child.getName())) {
        throw Spelling.unknown("element in <" + element.getName() + ">", child.getName(), valid);
      }
    }
  }
}
