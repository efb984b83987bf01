package dev.buildsandbox.maven.inprocess;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.ConfiguredMojo;
import dev.buildsandbox.maven.project.OtherExecution;
import dev.buildsandbox.maven.project.Prediction;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.maven.execution.MavenSession;

/**
 * Says beforehand whether a Mojo that runs inside Maven will be a step, by asking what a build
 * asks.
 */
public final class MojoForecast {
  private MojoForecast() {}

  /**
   * The Mojo is configured as a build would have it, and its module is the session's present one.
   */
  public static Optional<String> whyNotCached(
      OtherExecution named, BuildModule module, Supplier<ConfiguredMojo> configured) {
    return named
        .whyLeftAlone(module.settings(), Setting.ADOPT_MOJOS)
        .or(() -> MojoInterceptor.problemIn(module))
        .or(() -> obstacleIn(configured.get(), module.session()));
  }

  private static Optional<String> obstacleIn(ConfiguredMojo configured, MavenSession session) {
    KnownMojo known = KnownMojo.of(configured.execution().getPlugin().getKey()).orElseThrow();
    MojoInputs inputs =
        new MojoInputs(new RunningMojo(configured.mojo(), session, configured.execution(), known));
    Thread thread = Thread.currentThread();
    ClassLoader ours = thread.getContextClassLoader();
    // Maven shows a Mojo only the components that this loader can see.
    thread.setContextClassLoader(configured.mojo().getClass().getClassLoader());
    try {
      if (inputs.isSkipped()) {
        return Optional.of(Prediction.SKIPPED);
      }
      if (known.isCompiler()) {
        return CompilerHook.obstacleFor(configured.mojo());
      }
      inputs.describe();
      return Optional.empty();
    } catch (Exception e) {
      return Optional.of(SandboxException.describe(e));
    } finally {
      thread.setContextClassLoader(ours);
    }
  }
}
