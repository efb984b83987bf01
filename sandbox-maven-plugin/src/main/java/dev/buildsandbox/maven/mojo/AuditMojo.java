package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.inspect.Inspection;
import org.apache.maven.plugins.annotations.Mojo;

/** Runs a step twice without the cache, and fails if the outputs differ. */
@Mojo(name = "audit", aggregator = true, threadSafe = true)
public class AuditMojo extends InspectingMojo {
  @Override
  Inspection inspection() {
    return Inspection.AUDIT;
  }
}
