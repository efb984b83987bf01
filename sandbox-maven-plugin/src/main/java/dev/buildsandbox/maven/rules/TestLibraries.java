package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunText;
import java.io.Reader;
import java.nio.file.Path;

/**
 * Does not search the JDK and downloaded jars for names and paths. That would take seconds, and the
 * agent sees what they ask for by name.
 */
public final class TestLibraries implements Inference {
  private final TestClasspath classpath;

  TestLibraries(TestClasspath classpath) {
    this.classpath = classpath;
  }

  @Override
  public String name() {
    return "test-libraries";
  }

  @Override
  public String unsoundIf() {
    return "A library goes through all variables, and uses a per-run one without writing its value.";
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      @Override
      public boolean skips(RunText text) {
        Path jdk = context.resolved().program().jdk();
        boolean isSkipped =
            jdk != null
                && (text.file().startsWith(jdk)
                    || (context.variables().isComplete() && classpath.isLibrary(text.file())));
        if (isSkipped) {
          context.rules().relyOn(TestLibraries.this);
        }
        return isSkipped;
      }
    };
  }
}
