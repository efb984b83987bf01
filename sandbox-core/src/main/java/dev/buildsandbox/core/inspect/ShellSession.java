package dev.buildsandbox.core.inspect;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.command.CommandTranslator;
import dev.buildsandbox.core.engine.Plan;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.trace.LauncherReport;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A shell in a step's sandbox. Nothing that it changes is kept. */
final class ShellSession {
  private ShellSession() {}

  static void run(StepContext context) throws IOException {
    Step step = context.step();
    StepContext copy =
        context.policy().hasDeclarations()
            ? context.with(step.with(step.confinement().onCopy(false)))
            : WorkspaceCopy.of(
                context, requireNonNullElse(step.environment().base(), Base.INHERIT), Set.of());
    try (Plan plan = Plan.local(copy);
        RunContext run = plan.openThrowawayRun()) {
      Sandbox sandbox = run.sandbox().prepare(Sandbox.Use.SHELL);
      CommandTranslator translator =
          WorkspaceCopy.commandOf(copy).translatorFor(run, run.sandbox(), sandbox);
      String script = context.settings().text(Setting.COMMAND);
      ProcessSpec spec =
          script.isEmpty()
              ? interactive(plan, translator)
              : translator.of(
                  List.of(
                      Value.of(Platform.HERE.shell().get(0)),
                      Value.of(Platform.HERE.shell().get(1)),
                      translator.relocate(Value.of(script))));
      Launch launch = sandbox.launch(spec, Set.of(), Launch.Attachment.TERMINAL);
      launch.builder().redirectInput(ProcessBuilder.Redirect.INHERIT);
      if (script.isEmpty()) {
        launch.builder().inheritIO();
      }
      int exitCode =
          launch
              .start(
                  plan.resolved().secrets().masking(context.console().open(false)),
                  plan.resolved().secrets().masking(context.console().open(true)))
              .await(0)
              .exitCode();
      LauncherReport report = LauncherReport.read(sandbox.directory().report());
      if (context.machine().usableHelpers() != null
          && (report == null || report.exitCode() < 0 || report.startError() > 0)) {
        throw new SandboxException(
            "the shell could not be started. An image must have /bin/sh; otherwise, run sandbox:doctor.");
      }
      if (exitCode != 0 && !script.isEmpty()) {
        throw new SandboxException("sandbox.command ended with exit code " + exitCode + ".");
      }
    }
  }

  private static ProcessSpec interactive(Plan plan, CommandTranslator translator)
      throws IOException {
    List<String> words = new ArrayList<>(List.of(plan.resolved().invocation().name()));
    words.addAll(plan.resolved().invocation().arguments());
    plan.reporter()
        .info(
            "a shell in its "
                + plan.resolved().placement().label()
                + " sandbox, with the network. Nothing that you change is kept; leave with exit. The step runs:\n  "
                + words.stream()
                    .map(word -> Words.shellWord(translator.relocate(Value.of(word)).text()))
                    .collect(Collectors.joining(" ")));
    boolean hasBash =
        plan.resolved().placement().image() == null && Files.isExecutable(Path.of("/bin/bash"));
    ProcessSpec shell =
        translator.of(
            (!Platform.HERE.isUnix()
                    ? Stream.of("cmd")
                    : hasBash ? Stream.of("/bin/bash", "--norc", "-i") : Stream.of("/bin/sh", "-i"))
                .map(Value::of)
                .toList());
    shell
        .environment()
        .put("TERM", plan.keyed().settings().process().getOrDefault("TERM", Value.of("dumb")));
    shell.environment().put("PS1", Value.of("sandbox:$PWD$ "));
    // With the real HOME, bash would otherwise add to the user's own history.
    shell.environment().put("HISTFILE", Value.of(""));
    return shell;
  }
}
