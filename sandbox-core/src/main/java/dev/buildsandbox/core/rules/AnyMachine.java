package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import java.io.Reader;

/**
 * Takes a declared step to give the same files on any machine and for any user, so that a team can
 * share its results.
 */
public final class AnyMachine implements Inference {

  @Override
  public String name() {
    return "any-machine";
  }

  @Override
  public String unsoundIf() {
    return "It writes the host name or the number of processors into an output.";
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      @Override
      public void afterOutputs(RunRecord.Builder record) {
        context.rules().relyOn(AnyMachine.this);
      }
    };
  }
}
