package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.Table;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.LastRun;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.isolation.image.ImageStore;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.manifest.StepDescription;
import dev.buildsandbox.core.run.Remedies;
import dev.buildsandbox.core.step.ImageSpec;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/** Shows each variable that a step sees, why it does, and whether it mattered last time. */
final class EnvironmentTable {
  private EnvironmentTable() {}

  static void print(StepContext context) throws IOException {
    ImageSpec spec = context.step().confinement().image();
    LogicalEnvironment environment;
    try (ImageStore.Lease lease =
        spec == null
            ? null
            : context.build().images().base(spec, context.settings(), context.console())) {
      environment = context.environment(lease == null ? null : lease.image());
    }
    Secrets secrets = environment.secrets();
    Pattern shown = StepDescription.shownNames(context.settings());
    Path file = context.step().manifest();
    Manifest.Effects effects =
        Files.isRegularFile(file) ? ManifestFiles.read(file).effects() : Manifest.Effects.NONE;
    Optional<LastRun> run = new RunMemory(context.memory()).lastRun();
    Map<String, Evidence> last = lastEvidence(effects, run);
    Table table = new Table().add("NAME", "SOURCE", "RULE", "LAST RUN", "VALUE");
    for (Variable variable : environment.variables().values()) {
      Evidence evidence = last.get(variable.name());
      String value =
          StepDescription.mayShow(variable, shown)
              ? context.layout().display(secrets.mask(variable.value()))
              : variable.role() == Role.SECRET ? "(secret)" : "(not shown)";
      table.add(
          variable.name(),
          Words.label(variable.source()),
          variable.rule(),
          evidence == null ? "-" : Words.label(evidence),
          value);
    }
    secrets
        .masking(context.console())
        .info(
            Words.count(environment.variables().size(), "variable")
                + " visible, "
                + environment.hidden().size()
                + " hidden\n"
                + String.join("\n", table.lines())
                + whyAllCount(
                    context.work().remedies(context.step().id()),
                    effects,
                    run.map(ran -> ran.result().usage())));
  }

  private static Map<String, Evidence> lastEvidence(
      Manifest.Effects effects, Optional<LastRun> run) {
    Map<String, Evidence> evidence = new HashMap<>();
    effects.environment().forEach(variable -> evidence.put(variable.name(), variable.evidence()));
    if (evidence.isEmpty() && run.isPresent()) {
      VariableUsage usage = run.get().result().usage();
      for (Set<String> names :
          List.of(run.get().fingerprint().variables(), usage.read(), usage.unread())) {
        names.forEach(name -> evidence.put(name, usage.evidenceFor(name)));
      }
    }
    return evidence;
  }

  private static String whyAllCount(
      Remedies remedies, Manifest.Effects effects, Optional<VariableUsage> last) {
    return RowReader.unlessEmpty(effects.allReadBy())
        .or(() -> last.flatMap(VariableUsage::allReadBy))
        .map(program -> "\n" + remedies.withNarrowing(VariableUsage.whyAllCount(program)) + ".")
        .or(
            () ->
                RowReader.unlessEmpty(effects.assumedBecause())
                    .or(() -> last.flatMap(VariableUsage::gap))
                    .map(why -> "\nAll are assumed: " + why + "."))
        .orElse("");
  }
}
