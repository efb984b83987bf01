package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import java.io.Reader;

/**
 * Takes the result of several JVMs to hold however Surefire shares the classes out among them, as
 * it does anew in each run.
 */
public final class SharedClasses implements Inference {
  @Override
  public String name() {
    return "shared-classes";
  }

  @Override
  public String unsoundIf() {
    return "A test class fails only after a certain other one in the same JVM, or only with more JVMs than the stored run had.";
  }

  @Override
  public Reader read(RuleContext context) {
    if (context.sandbox().directory().jvms().size() > 1) {
      context.rules().relyOn(this);
    }
    return new Reader() {};
  }
}
