package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.inspect.Inspection;
import dev.buildsandbox.maven.project.Components;
import dev.buildsandbox.maven.project.ConfiguredMojo;
import dev.buildsandbox.maven.project.ConfiguredStep;
import java.util.Optional;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.BuildPluginManager;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.project.MavenProject;

/**
 * Has the Mojo of one of this plugin's executions look at its step, and not run it. That Mojo may
 * be of another class loader.
 */
final class OwnMojo {
  static final String INSPECTION = "dev.buildsandbox.inspection";
  static final String ANSWER = "dev.buildsandbox.answer";

  private OwnMojo() {}

  static void inspect(MavenSession session, ConfiguredStep step, Inspection inspection)
      throws MojoFailureException {
    MavenProject current = session.getCurrentProject();
    session.setCurrentProject(step.project());
    step.project().setContextValue(INSPECTION, inspection.name());
    try {
      Components.get(session, BuildPluginManager.class)
          .executeMojo(
              session,
              ConfiguredMojo.plan(session, step.plugin(), step.goal(), step.execution().getId()));
    } catch (MojoFailureException | RuntimeException e) {
      throw e;
    } catch (Exception e) {
      // Maven declares a dozen kinds, and each has a message that is meant for users.
      throw new MojoFailureException(step.id().shortName() + ": " + e.getMessage(), e);
    } finally {
      step.project().setContextValue(INSPECTION, null);
      session.setCurrentProject(current);
    }
  }

  static Optional<String> whyNotCached(MavenSession session, ConfiguredStep step) {
    try {
      inspect(session, step, Inspection.PREDICT);
      return Optional.of(String.valueOf(step.project().getContextValue(ANSWER)))
          .filter(answer -> !answer.isEmpty());
    } catch (MojoFailureException e) {
      return Optional.of(
          "it cannot run as things are: "
              + String.valueOf(e.getMessage()).replaceFirst("^\\S+: ", ""));
    }
  }
}
