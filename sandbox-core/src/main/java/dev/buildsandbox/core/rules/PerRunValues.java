package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.recording.Sieve;
import dev.buildsandbox.core.resolve.Resolution;
import java.io.IOException;
import java.io.Reader;
import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Counts a variable that differs in every CI job only if the step asked for it by name, read a file
 * that names it, or wrote its value.
 */
public final class PerRunValues implements Inference {
  private final PerRunVariables listed;

  public PerRunValues(PerRunVariables listed) {
    this.listed = listed;
  }

  @Override
  public String name() {
    return "per-run-values";
  }

  @Override
  public String unsoundIf() {
    return "A program copies all variables, and uses one without naming it or writing its value. It may hash them all, or derive `NODE_NAME` from a property `node.name`.";
  }

  @Override
  public Optional<Sieve> sieve(World world) {
    return Optional.of(RunEvidence.sieveFor(listed));
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      private final Resolution resolved = context.resolved();
      private final RunEvidence evidence =
          new RunEvidence(listed, resolved.environment(), context.exit().ledger(), context.rules());

      @Override
      public Consumer<String> open(RunText text) throws IOException {
        if (text.role() == RunText.Role.OUTPUT || text.role() == RunText.Role.LOG) {
          Set<String> withValues = new HashSet<>();
          return piece -> evidence.inOutput(text.name(), withValues, piece);
        }
        if (text.role() == RunText.Role.REPLACED) {
          return piece -> evidence.inSource(text.name(), false, piece);
        }
        if (InstalledPrograms.isGoProgram(text)) {
          return piece -> evidence.inGoProgram(text.name(), piece);
        }
        boolean isProjects = InstalledPrograms.isProjects(text, context.layout());
        return piece -> evidence.inSource(text.name(), isProjects, piece);
      }

      @Override
      public void missText() {
        evidence.keyAll("", "a file that it read could not be searched");
      }

      @Override
      public void afterTexts(RunRecord.Builder record) throws IOException {
        evidence.inSource(
            "the command line",
            true,
            Value.of(String.join(" ", resolved.invocation().arguments())).octets());
        Collection<Variable> variables = resolved.environment().variables().values();
        for (Variable variable : variables) {
          if (variable.role() == Role.KEYED && variable.value().octets().matches("\\w+")) {
            evidence.inSource("the value of " + variable.name(), false, variable.value().octets());
          }
        }
        Map<String, String> keyed = evidence.keyedBecause();
        record.dependOn(context.world().stateOf(evidence.dependencies())).keyedBecause(keyed);
        if (variables.stream()
            .anyMatch(
                variable ->
                    variable.role() == Role.PER_RUN && !keyed.containsKey(variable.name()))) {
          context.rules().relyOn(PerRunValues.this);
        }
      }
    };
  }
}
