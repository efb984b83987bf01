package dev.buildsandbox.core.command;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.BackgroundCommands;
import dev.buildsandbox.core.run.Runner;
import dev.buildsandbox.core.run.SandboxLifecycle;
import dev.buildsandbox.core.step.Command;
import dev.buildsandbox.core.trace.Exit;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;

/** Starts a command that the build does not wait for. */
public record BackgroundRunner(
    Resolution resolved,
    Keys keys,
    SandboxLifecycle lifecycle,
    BackgroundCommands running,
    Reporter reporter)
    implements Runner {
  private static final long START_MILLIS = 100;

  @Override
  public RunRecord run() throws IOException {
    SandboxedCommand command =
        lifecycle.command(lifecycle.prepare(Sandbox.Use.ACTION), TracerOptions.NONE);
    if (resolved.command().attendance() == Command.Attendance.DETACHED) {
      if (!resolved.secrets().isEmpty()) {
        throw new SandboxException(
            "the output of a command that outlives the build cannot be masked. Use <passThrough> instead of <secret>, or leave <asyncDestroyOnShutdown> true.");
      }
      command.detach();
    } else {

      Workers.join(
          running.start(() -> attend(command), resolved.command().graceMillis()), START_MILLIS);
    }
    return RunRecord.unobserved(
            keys,
            Exit.unobserved(
                null, false, 0, Optional.empty(), "the command runs in the background", ""))
        .build();
  }

  private void attend(SandboxedCommand command) {
    try (lifecycle) {
      Exit exit = command.run(Set.of());
      if (exit.exitCode() != null && exit.failure().isPresent()) {
        reporter.warn("the background command failed: " + exit.failure().get());
      }
    } catch (IOException | SandboxException e) {
      if (!Thread.interrupted()) {
        reporter.warn("the background command failed: " + SandboxException.describe(e));
      }
    }
  }
}
