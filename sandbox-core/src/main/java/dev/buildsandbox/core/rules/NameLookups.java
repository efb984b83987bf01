package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.key.MachineDependency;
import dev.buildsandbox.core.trace.FileTrace;
import java.util.Optional;

/**
 * Counts a host name that was only looked up by its answer, and not as a use of the network.
 * Comparing two URLs is such a look-up.
 */
public final class NameLookups implements KeyRule {
  @Override
  public String name() {
    return "name-lookups";
  }

  @Override
  public String unsoundIf() {
    return "The name server gives the step another answer than it gives the plugin, or takes more than two seconds to give any.";
  }

  @Override
  public Optional<Dependency> standInFor(FileTrace.Connection connection) {
    return connection.lookedUp().flatMap(MachineDependency.Addresses::of);
  }
}
