package dev.buildsandbox.maven.project;

import dev.buildsandbox.core.base.SandboxException;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.lifecycle.LifecycleExecutor;
import org.apache.maven.model.Plugin;
import org.apache.maven.plugin.BuildPluginManager;
import org.apache.maven.plugin.MavenPluginManager;
import org.apache.maven.plugin.Mojo;
import org.apache.maven.plugin.MojoExecution;

/** Another plugin's Mojo with its parameters, which is looked at and never run. */
public record ConfiguredMojo(MojoExecution execution, Object mojo) {
  /**
   * Its module must be the session's present one. Throws if its plugin cannot be fetched or refuses
   * its parameters.
   */
  public static ConfiguredMojo of(MavenSession session, Plugin plugin, String goal, String id) {
    try {
      MojoExecution execution = plan(session, plugin, goal, id);
      Components.get(session, BuildPluginManager.class)
          .getPluginRealm(session, execution.getMojoDescriptor().getPluginDescriptor());
      return new ConfiguredMojo(
          execution,
          Components.get(session, MavenPluginManager.class)
              .getConfiguredMojo(Mojo.class, session, execution));
    } catch (Exception e) {
      // Maven declares a dozen kinds, and each has a message that is meant for users.
      throw new SandboxException(String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
    }
  }

  public static MojoExecution plan(MavenSession session, Plugin plugin, String goal, String id)
      throws Exception {
    return Components.get(session, LifecycleExecutor.class)
        .calculateExecutionPlan(
            session, plugin.getKey() + ":" + plugin.getVersion() + ":" + goal + "@" + id)
        .getMojoExecutions()
        .get(0);
  }
}
