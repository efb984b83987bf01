package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.step.NetworkExcuse;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.trace.FileTrace;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Decides whether a step without declarations can be cached for what it did on the network. */
public final class NetworkUse {
  private static final int MAX_ADDRESSES = 20;

  private NetworkUse() {}

  static void record(KeyedStep keyed, RunRecord.Builder record) {
    NetworkExcuse configured = NetworkExcuse.of(keyed.step().confinement());
    Optional<String> excuse = Optional.empty();
    Set<String> unexcused = new LinkedHashSet<>();
    for (FileTrace.Connection connection : record.exit().trace().connections()) {
      excuse =
          configured.covers(connection.address())
              ? Optional.of(
                  "<network> or sandbox.network says that its result does not depend on it")
              : keyed.keys().rules().excuse(connection, record.state());
      if (excuse.isEmpty()) {
        unexcused.add(connection.address());
      }
    }
    if (unexcused.isEmpty()) {
      excuse.ifPresent(record::excuseNetwork);
    } else {
      record.notCached(obstacle(keyed, unexcused));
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
