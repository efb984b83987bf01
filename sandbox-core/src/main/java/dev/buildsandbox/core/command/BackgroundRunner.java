package dev.buildsandbox.core.command;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.run.SandboxLifecycle;
import dev.buildsandbox.core.trace.Exit;
import java.io.IOException;
import java.util.Optional;
import java.util.Set;

/** Starts a command that the build does not wait for. */
final class BackgroundRunner {
  private static final long START_MILLIS = 100;

  private final RunContext context;
  private final CommandWork work;
  private final KeyedStep keyed;
  private final SandboxLifecycle lifecycle;

  BackgroundRunner(RunContext context, CommandWork work) {
    this.context = context;
    this.work = work;
    this.keyed = context.keyed();
    this.lifecycle = context.newSandbox();
  }

  RunRecord run() throws IOException {
    SandboxedCommand command =
        work.commandIn(context, lifecycle, lifecycle.prepare(Sandbox.Use.STEP));
    if (work.options().attendance() == ProcessOptions.Attendance.DETACHED) {
      if (!keyed.secrets().isEmpty()) {
        throw new SandboxException(
            "the output of a command that outlives the build cannot be masked. Use <passThrough> instead of <secret>, or leave <asyncDestroyOnShutdown> true.");
      }
      command.detach();
    } else {
      Workers.join(
          context
              .services()
              .background()
              .start(() -> attend(command), work.options().graceMillis()),
          START_MILLIS);
    }
    return RunRecord.unobserved(
            keyed.keys(),
            Exit.unobserved(
                null, false, 0, Optional.empty(), "the command runs in the background", ""))
        .build();
  }

  private void attend(SandboxedCommand command) {
    try (lifecycle) {
      Exit exit = command.run(TracerOptions.NONE, Set.of());
      if (exit.exitCode() != null && exit.failure().isPresent()) {
        keyed.reporter().warn("the background command failed: " + exit.failure().get());
      }
    } catch (IOException | SandboxException e) {
      if (!Thread.interrupted()) {
        keyed.reporter().warn("the background command failed: " + SandboxException.describe(e));
      }
    }
  }
}
