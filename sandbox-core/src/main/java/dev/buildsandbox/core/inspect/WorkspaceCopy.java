package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.command.CommandWork;
import dev.buildsandbox.core.declared.DeclaredOutputs;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.step.Declarations;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes a step see a copy of the whole workspace, as if it ran in place. */
final class WorkspaceCopy {
  private WorkspaceCopy() {}

  /** The goals that start a process take only this plugin's own steps, which are all commands. */
  static CommandWork commandOf(StepContext context) {
    return (CommandWork) context.work();
  }

  static StepContext of(StepContext context, @Nullable Base base, Set<Path> leftOut) {
    Step step = context.step();
    Layout real = step.layout();
    Layout layout =
        new Layout(
            real.workspace(),
            real.workspaceAlias(),
            real.module(),
            real.buildDirectory(),
            real.localRepository(),
            directory -> false,
            real.holdsModule(),
            real.credentials(),
            real.jdk());
    Declarations declared = step.declarations();
    List<PathPattern> inputs = new ArrayList<>(List.of(PathPattern.literal(layout.workspace())));
    if (Files.isDirectory(layout.workspace().resolve(".git"))) {
      inputs.add(PathPattern.literal(layout.workspace().resolve(".git")));
    }
    declared.inputs().stream()
        .filter(input -> !layout.isMirrored(input.base()))
        .forEach(inputs::add);
    List<Output> outputs = new ArrayList<>(declared.outputs());
    if (layout.isMirrored(layout.buildDirectory())) {
      outputs.add(new Output(layout.nameOf(layout.buildDirectory()), true));
    }
    List<PathPattern> excludes = new ArrayList<>(declared.excludes());
    leftOut.forEach(path -> excludes.add(PathPattern.literal(path)));
    Invocation invocation = step.invocation();
    Path outputFile = invocation.outputFile();
    Step copy =
        new Step(
            step.id(),
            layout,
            outputFile == null || layout.isMirrored(outputFile)
                ? invocation
                : invocation.withoutOutputFile(),
            new Declarations(inputs, excludes, outputs, declared.tools()),
            new EnvironmentSpec(base, step.environment().rules()),
            step.confinement().onCopy(!context.policy().hasDeclarations()));
    // It counts as cached, so that its files are observed at any level.
    return context.with(
        copy, new CommandWork(commandOf(context).options().captured()), DeclaredOutputs.CACHED);
  }
}
