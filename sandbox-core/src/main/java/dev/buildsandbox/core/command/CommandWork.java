package dev.buildsandbox.core.command;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.process.Relay;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.run.LocalRun;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.run.SandboxLifecycle;
import dev.buildsandbox.core.run.Work;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.trace.Exit;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.Set;

/**
 * Work that is a command: a program that runs with arguments, on this machine or on a remote
 * worker.
 */
public class CommandWork implements Work {
  private final ProcessOptions options;

  public CommandWork(ProcessOptions options) {
    this.options = options;
  }

  public final ProcessOptions options() {
    return options;
  }

  @Override
  public final Program findProgram(
      Step step,
      RunSetup setup,
      Placement placement,
      LogicalEnvironment environment,
      Settings settings)
      throws IOException {
    if (placement instanceof Placement.OnWorker) {
      return Program.onWorker(step, setup);
    }
    Program program = Program.find(step, setup, environment, settings.process());
    return (options.isJava(step.invocation()) || jvmSetup().isJdkTool())
            && placement.image() == null
        ? program.withJdk()
        : program;
  }

  @Override
  public final void addTo(Fingerprint.Builder key, Step step, Program program) {
    Path executable = program.path();
    key.command(
            "executable",
            executable == null
                ? options.nameElsewhere(step.invocation())
                : step.layout().portableName(executable))
        .setting("successCodes", options.successCodes().toString());
    addArgumentsTo(key, step.invocation());
  }

  @Override
  public final Optional<String> problemWithObserving(Machine machine) throws IOException {
    return machine.problemWithTracer();
  }

  @Override
  public RunRecord run(RunContext context) throws IOException {
    if (context.keyed().resolved().placement() instanceof Placement.OnWorker worker) {
      return new RemoteRunner(context, worker, options).run();
    }
    if (options.attendance().isBackground()) {
      return new BackgroundRunner(context, this).run();
    }
    return context.runHere(
        new LocalRun.Performer() {
          @Override
          public Exit perform(Sandbox sandbox, Set<Launch.Watch> further) throws IOException {
            return commandIn(context, context.sandbox(), sandbox)
                .run(context.keyed().keys().rules().tracerOptions(), further);
          }

          @Override
          public Optional<NotCached> disturbance() {
            return context
                .console()
                .relay()
                .flatMap(Relay::disturbance)
                .map(NotCached.StarterObjects::new);
          }
        });
  }

  @Override
  public final void requireCaptured(String parameters) {
    if (options.attendance() != ProcessOptions.Attendance.CAPTURED) {
      throw new SandboxException(
          (options.attendance().isBackground()
                      ? "<async> cannot be combined with %s, because outputs are collected when the command ends."
                      : "<inheritIo> cannot be combined with %s, because the cache cannot tell what is typed at the terminal.")
                  .formatted(parameters)
              + " Remove one or the other.");
    }
  }

  public final SandboxedCommand commandIn(
      RunContext context, SandboxLifecycle lifecycle, Sandbox sandbox) throws IOException {
    return new SandboxedCommand(
        translatorFor(context, lifecycle, sandbox),
        context.services().home(),
        context.services().machine(),
        context.keyed().settings(),
        context.console());
  }

  public final CommandTranslator translatorFor(
      RunContext context, SandboxLifecycle lifecycle, Sandbox sandbox) throws IOException {
    return new CommandTranslator(
        context.keyed().resolved(),
        options,
        jvmSetup(),
        context.keyed().keys().rules().tracerOptions().reportedJars(),
        sandbox,
        lifecycle.image());
  }

  /** Adds the arguments, or what stands for them. */
  protected void addArgumentsTo(Fingerprint.Builder key, Invocation invocation) {
    for (String argument : invocation.arguments()) {
      key.argument(argument);
    }
  }

  /** What is added to the command line, if the program is a Java launcher. */
  protected JvmSetup jvmSetup() {
    return JvmSetup.USUAL;
  }
}
