package dev.buildsandbox.maven.project;

import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.process.Console;
import java.io.IOException;
import java.util.Optional;
import org.apache.maven.execution.MavenSession;

/** A step that only another plugin can start. */
public interface AdoptedStep extends BuildStep {
  /** The step as it was last started in this checkout, if it was. */
  Optional<StepContext> lastStart(MavenSession session, Console console) throws IOException;
}
