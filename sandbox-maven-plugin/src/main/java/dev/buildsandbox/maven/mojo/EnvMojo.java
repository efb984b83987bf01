package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.inspect.Inspection;
import org.apache.maven.plugins.annotations.Mojo;

/** Prints each step's variables, with the source and the rule behind each. Runs no step. */
@Mojo(name = "env", aggregator = true, threadSafe = true)
public class EnvMojo extends InspectingMojo {
  @Override
  Inspection inspection() {
    return Inspection.ENV;
  }
}
