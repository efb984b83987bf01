package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Path;

/**
 * Names the files of the JDK from its own top, so that the same JDK at another path gets a hit. Its
 * path counts once an output holds it.
 */
public final class JdkPlace implements Inference {
  /** A JDK that lies in a checkout or the local repository has portable names already. */
  public static Step addTo(Step step) {
    Layout layout = step.layout();
    Path jdk;
    try {
      jdk = Program.jdkOf(Path.of(step.invocation().name()));
    } catch (IOException e) {
      return step;
    }
    if (jdk == null || layout.isPortable(jdk) || layout.workspace().startsWith(jdk)) {
      return step;
    }
    return new Step(
        step.id(),
        layout.withJdk(jdk),
        step.invocation(),
        step.declarations(),
        step.environment(),
        step.confinement());
  }

  @Override
  public String name() {
    return "jdk-place";
  }

  @Override
  public String unsoundIf() {
    return "A test depends on the path of the JDK, and writes it into no file.";
  }

  @Override
  public Reader read(RuleContext context) {
    if (context.layout().jdk() != null) {
      context.rules().relyOn(this);
    }
    return new Reader() {};
  }
}
