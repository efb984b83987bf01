package dev.buildsandbox.maven.config;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.command.ProcessOptions;
import dev.buildsandbox.core.declared.DeclaredOutputs;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.observed.ObservedOutputs;
import dev.buildsandbox.core.plain.PlainOutputs;
import dev.buildsandbox.core.rules.ToolCaches;
import dev.buildsandbox.core.run.OutputPolicy;
import dev.buildsandbox.core.step.Declarations;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.ConfiguredStep;
import dev.buildsandbox.maven.project.OtherExecution;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The parameters that name the files of a step. Null stands for one that is absent. */
public record DeclarationsConfig(
    @Nullable List<@Nullable String> inputs,
    @Nullable List<@Nullable String> excludes,
    @Nullable List<@Nullable String> outputs,
    @Nullable List<@Nullable String> exclusiveOutputs,
    @Nullable List<@Nullable String> tools,
    @Nullable List<@Nullable String> toolCaches,
    @Nullable String cache) {

  public boolean isDeclared() {
    return inputs != null || outputs != null || exclusiveOutputs != null;
  }

  public Declarations toDeclarations(BuildModule module, Invocation invocation) {
    Path outputFile = invocation.outputFile();
    Layout layout = module.layout();
    List<PathPattern> included = new ArrayList<>();
    for (String input : Typed.entries("inputs", inputs)) {
      included.add(Declarations.parseInput(module.settings().expandHome(input), layout));
    }
    List<PathPattern> excluded = new ArrayList<>();
    for (String exclude : Typed.entries("excludes", excludes)) {
      excluded.add(PathPattern.parse(exclude, layout::resolve));
    }
    List<Output> produced = new ArrayList<>();
    for (String output : Typed.entries("outputs", outputs)) {
      produced.add(Output.parse(module.settings().expandHome(output), layout));
    }
    for (String output : Typed.entries("exclusiveOutputs", exclusiveOutputs)) {
      produced.add(Output.parseExclusive(module.settings().expandHome(output), layout));
    }
    if (isDeclared() && outputFile != null && !outputFile.equals(Invocation.DISCARD)) {
      produced.add(Output.parse(outputFile.toString(), layout));
    }
    return new Declarations(included, excluded, produced, Typed.entries("tools", tools));
  }

  public OutputPolicy toPolicy(
      BuildModule module, Step step, ProcessOptions.Attendance attendance, boolean adopted) {
    Boolean cached = Typed.flag("cache", cache);
    if (isDeclared() && toolCaches != null) {
      throw new SandboxException(
          "<toolCaches> is for a step without <inputs> and <outputs>. A declared step sees only its inputs; list a cache outside the workspace under <writable>.");
    }
    if (!module.settings().flag(Setting.ENABLED)) {
      return isDeclared()
          ? DeclaredOutputs.uncached(NotCached.Configured.DISABLED)
          : new PlainOutputs(NotCached.Configured.DISABLED);
    }
    if (isDeclared()) {
      return DeclaredOutputs.of(step, cached);
    }
    if (adopted && cached == null && isExcluded(step.id(), module)) {
      return new PlainOutputs(NotCached.Configured.EXCLUDED);
    }
    boolean isCaptured = attendance == ProcessOptions.Attendance.CAPTURED;
    boolean isObserved =
        cached != null
            ? cached
            : adopted && isCaptured && module.settings().adopts(Setting.ADOPT_CACHE);
    return isObserved
        ? new ObservedOutputs(
            adopted ? ObservedOutputs.Origin.EXEC_PLUGIN : ObservedOutputs.Origin.THIS_PLUGIN,
            toolCaches(module))
        : new PlainOutputs(isCaptured, cached);
  }

  private static boolean isExcluded(StepId adopted, BuildModule module) {
    List<String> pluginNames =
        OtherExecution.namesOf(
            ConfiguredStep.pluginIn(module.project(), ConfiguredStep.EXEC_PLUGIN));
    return module.settings().words(Setting.ADOPT_EXCLUDE).stream()
        .anyMatch(name -> adopted.isCalled(name) || pluginNames.contains(name));
  }

  private List<String> toolCaches(BuildModule module) {
    Layout layout = module.layout();
    Settings settings = module.settings();
    List<String> caches = new ArrayList<>();
    for (String typed : Typed.entries("toolCaches", toolCaches)) {
      caches.add(ToolCaches.parse(settings.expandHome(typed), layout::resolve, layout));
    }
    caches.addAll(module.toolCaches());
    return caches;
  }
}
