package dev.buildsandbox.core.key;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Workers;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Asks the machine's resolver for the addresses of a name. */
final class HostNames {
  private static final long MAX_MILLIS = 2000;

  private HostNames() {}

  /**
   * A name that does not resolve is absent. So that a build never waits long, no answer in time is
   * an answer of its own.
   */
  static State addressesOf(String name) {
    AtomicReference<State> answer = new AtomicReference<>(new State.Value("no answer"));
    Workers.join(Workers.start("sandbox-look-up", () -> answer.set(resolve(name))), MAX_MILLIS);
    return requireNonNull(answer.get());
  }

  private static State resolve(String name) {
    try {
      return new State.Value(
          Stream.of(InetAddress.getAllByName(name))
              .map(InetAddress::getHostAddress)
              .sorted()
              .distinct()
              .collect(Collectors.joining(" ")));
    } catch (UnknownHostException e) {
      return FileState.ABSENT;
    }
  }
}
