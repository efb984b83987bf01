package dev.buildsandbox.core.key;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Octets;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.Socket;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Tells which ports of this machine have a server, without disturbing one. */
public final class LocalPorts {
  /** A row of the kernel's tables: its number, the local address, the remote one and the state. */
  private static final Pattern ROW =
      Pattern.compile("(?m)^ *\\d+: \\w+:(\\w{4}) \\w+:\\w{4} (\\w\\w) ");

  private static final String LISTENING = "0A";
  private static final int CONNECT_MILLIS = 1000;

  private @Nullable Set<Integer> listed;

  synchronized boolean isTaken(int port) {
    if (listed == null) {
      listed = read();
    }
    return listed.contains(port) || isForwarded(port);
  }

  /** Has the next question read the tables again, as after a run. */
  public synchronized void forget() {
    listed = null;
  }

  private static Set<Integer> read() {
    Set<Integer> ports = new HashSet<>();
    for (String table : List.of("tcp", "tcp6", "udp", "udp6")) {
      for (Matcher row = ROW.matcher(Octets.ofKernelFile("/proc/net/" + table)); row.find(); ) {
        if (table.startsWith("udp") || LISTENING.equals(row.group(2))) {
          ports.add(Integer.parseInt(requireNonNull(row.group(1)), 16));
        }
      }
    }
    return ports;
  }

  /**
   * A firewall rule, or the host of a virtual machine, can answer at a port that no table lists.
   */
  private static boolean isForwarded(int port) {
    try (Socket socket = new Socket(Proxy.NO_PROXY)) {
      socket.connect(new InetSocketAddress(InetAddress.getLoopbackAddress(), port), CONNECT_MILLIS);
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}
