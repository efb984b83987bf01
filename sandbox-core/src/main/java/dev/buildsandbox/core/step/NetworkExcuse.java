package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;

/**
 * The addresses on whose answers a step's result does not depend, as {@code <network>} or {@code
 * sandbox.network} says. An entry of that setting names a step, and after an at sign perhaps one
 * address.
 *
 * @param addresses each is HOST:PORT, where a star stands for any host or any port
 */
public record NetworkExcuse(SortedSet<String> addresses) {
  /** The value of {@link Option#NETWORK} that excuses every address. */
  private static final String EVERYWHERE = "true";

  private static final Pattern ADDRESS =
      Pattern.compile("(\\*|localhost|\\d{1,3}(\\.\\d{1,3}){3}|\\[[0-9a-f:]+]):(\\*|\\d{1,5})");

  /** A machine has its own name server, which it may reach without an address. */
  private static final String NAME_SERVICE = "*:53";

  public static NetworkExcuse of(Confinement confinement) {
    return new NetworkExcuse(
        new TreeSet<>(Words.split(confinement.options().getOrDefault(Option.NETWORK, ""), " ")));
  }

  /** Adds the addresses that the setting excuses for this step. */
  NetworkExcuse widenedBy(Settings settings, StepId id) {
    SortedSet<String> all = new TreeSet<>(addresses);
    for (String entry : settings.words(Setting.NETWORK)) {
      int at = entry.lastIndexOf('@');
      if (id.isCalled(entry)) {
        all.add(EVERYWHERE);
      } else if (at > 0 && id.isCalled(entry.substring(0, at))) {
        all.add(checked(entry.substring(at + 1), settings));
      }
    }
    return new NetworkExcuse(all.contains(EVERYWHERE) ? new TreeSet<>(Set.of(EVERYWHERE)) : all);
  }

  String text() {
    return String.join(" ", addresses);
  }

  /** The address is as the launcher reports it. */
  public boolean covers(String address) {
    String reached = toExcuse(address).orElse("");
    return addresses.contains(EVERYWHERE)
        || addresses.stream()
            .anyMatch(excused -> matches(excused, address) || excused.equals(reached));
  }

  /** The narrowest entry of the setting that excuses this address for this step. */
  public static String entryFor(StepId id, String address) {
    return id.shortName() + toExcuse(address).map(excused -> "@" + excused).orElse("");
  }

  private static Optional<String> toExcuse(String address) {
    return address.endsWith(":53") || address.equals("the name service")
        ? Optional.of(NAME_SERVICE)
        : Optional.of(address).filter(ADDRESS.asMatchPredicate());
  }

  private static boolean matches(String excused, String address) {
    return address.matches(
        excused
            .replace(".", "\\.")
            .replace("[", "\\[")
            .replace("*", ".+")
            .replace("localhost", "(127\\.0\\.0\\.1|\\[::1])"));
  }

  private static String checked(String address, Settings settings) {
    if (!ADDRESS.matcher(address).matches()) {
      throw new SandboxException(
          "the %s has the address '%s'. Give it as the log does, such as 127.0.0.1:5432, with * for any host or any port. The plugin sees no host names, except localhost."
              .formatted(settings.describe(Setting.NETWORK), address));
    }
    return address;
  }
}
