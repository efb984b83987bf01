package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.inspect.Inspection;
import org.apache.maven.plugins.annotations.Mojo;

/**
 * Runs an action once on a copy of the workspace, and prints the inputs, outputs and environment
 * that it needs.
 */
@Mojo(name = "learn", aggregator = true, threadSafe = true)
public class LearnMojo extends InspectingMojo {
  @Override
  Inspection inspection() {
    return Inspection.LEARN;
  }
}
