package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.step.NetworkExcuse;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.trace.FileTrace;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;

/** Decides whether a step without declarations can be cached for what it did on the network. */
public final class NetworkUse {
  private static final int MAX_ADDRESSES = 20;

  private NetworkUse() {}

  static void record(KeyedStep keyed, RunRecord.Builder record) throws IOException {
    NetworkExcuse configured = NetworkExcuse.of(keyed.step().confinement());
    KeyRules rules = keyed.keys().rules();
    Optional<String> lastExcuse = Optional.empty();
    Set<Dependency> standIns = new TreeSet<>();
    Set<String> unexcused = new LinkedHashSet<>();
    for (FileTrace.Connection connection : record.exit().trace().connections()) {
      Optional<String> excuse =
          configured.covers(connection.address())
              ? Optional.of(
                  "<network> or sandbox.network says that its result does not depend on it")
              : rules.excuse(connection, record.state());
      if (excuse.isPresent()) {
        lastExcuse = excuse;
        continue;
      }
      Optional<Dependency> standIn =
          rules
              .standInFor(connection)
              .filter(found -> keyed.secrets().mask(found.name()).equals(found.name()));
      standIn.ifPresent(standIns::add);
      if (standIn.isEmpty() || standIns.size() > MAX_ADDRESSES) {
        unexcused.add(connection.address());
      }
    }
    if (!unexcused.isEmpty()) {
      record.notCached(obstacle(keyed, unexcused));
    } else if (record.isReusable()) {
      record.dependOn(keyed.world().stateOf(standIns));
      lastExcuse.ifPresent(record::excuseNetwork);
    }
  }

  /** The line that it advises takes the place of the present one, and so repeats that. */
  private static NotCached obstacle(KeyedStep keyed, Set<String> addresses) {
    Step step = keyed.step();
    Set<String> entries = new LinkedHashSet<>();
    addresses.forEach(address -> entries.add(NetworkExcuse.entryFor(step.id(), address)));
    if (entries.size() > MAX_ADDRESSES || entries.contains(step.id().shortName())) {
      entries.clear();
      entries.add(step.id().shortName());
    }
    List<String> line = new ArrayList<>(keyed.settings().words(Setting.NETWORK));
    line.addAll(entries);
    return new NotCached.UsedNetwork(addresses, line, keyed.remedies().forNetwork());
  }
}
