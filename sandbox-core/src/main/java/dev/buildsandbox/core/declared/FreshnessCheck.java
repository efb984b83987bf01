package dev.buildsandbox.core.declared;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.cache.LastRun;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.ReasonCollector;
import dev.buildsandbox.core.ownership.Decision;
import dev.buildsandbox.core.step.Output;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/** Compares a step with its last run in this checkout. */
public final class FreshnessCheck {

  private final RunMemory memory;
  private final Keys keys;
  private final List<Entry> inputs;
  private final OutputTree outputs;
  private final Reporter reporter;

  /**
   * @param inputs as they go into the key
   */
  public FreshnessCheck(
      RunMemory memory, Keys keys, List<Entry> inputs, OutputTree outputs, Reporter reporter) {
    this.memory = memory;
    this.keys = keys;
    this.inputs = inputs;
    this.outputs = outputs;
    this.reporter = reporter;
  }

  public Freshness check() throws IOException {
    ReasonCollector differences = new ReasonCollector();
    LastRun last = memory.lastRun().orElse(null);
    if (last != null) {
      ObservedState state = keys.stateOf(last.state().states().keySet());
      Digest key = state.key(keys.fingerprint());
      if (!key.equals(last.key()) || !last.reasonsAgainstReuse().isEmpty()) {
        addChanges(last, state, differences);
      } else {
        Decision decision = outputs.decide(last.result().produced());
        if (decision.differences().isEmpty()) {
          return new Freshness.Fresh(
              new KeyedResult(key, state, last.result()),
              () -> outputs.confirm(decision, reporter));
        }
        addOutputs(decision, differences);
      }
    }
    return new Freshness.Stale(memory.explain(differences));
  }

  private void addChanges(LastRun last, ObservedState state, ReasonCollector differences) {
    last.addChanges(keys.fingerprint(), last.state(), state, differences);
    if (!last.fingerprint().inputs().equals(keys.fingerprint().inputs())) {
      List<Entry> before = memory.inputsOf(last);
      if (before == null) {
        differences.add(Reason.Kind.INPUT_CHANGED, "");
      } else {
        differences.compareInputs(before, inputs);
      }
    }
  }

  /** An output that is gone as a whole is one reason, however many files it had. */
  private void addOutputs(Decision decision, ReasonCollector differences) {
    List<Output> gone = new ArrayList<>();
    for (Output output : outputs.step().declarations().outputs()) {
      if (!Files.exists(
          outputs.step().layout().workspace().resolve(output.path()), NOFOLLOW_LINKS)) {
        gone.add(output);
      }
    }
    for (String path : decision.differences()) {
      String name = path;
      for (Output output : gone) {
        name = output.contains(name) ? output.path() : name;
      }
      differences.add(Reason.Kind.OUTPUT_CHANGED, name);
    }
  }
}
