package dev.buildsandbox.core.key;

import com.sun.management.OperatingSystemMXBean;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Value;
import java.lang.management.ManagementFactory;
import java.math.BigInteger;

/** What a step can learn about its machine without opening a file that the plugin sees. */
public enum MachineFact {
  PROCESSORS("the number of processors"),
  MEMORY("the amount of memory"),
  USER("the user"),
  HOST_NAME("the host name"),
  KERNEL("the version of the kernel"),
  LIMITS("a limit of ulimit"),
  UMASK("the umask"),
  INTERFACES("the list of network interfaces"),
  SEARCH_PATH("the value of PATH");

  /** Machines of one kind report a few pages more or less. */
  private static final long MEMORY_STEP = 128 * 1024 * 1024;

  final String wording;

  MachineFact(String wording) {
    this.wording = wording;
  }

  public static boolean isRoot() {
    return statusField("Uid").startsWith("0\t");
  }

  /** A command inherits each of these from Maven. */
  String valueIn(World world) {
    return switch (this) {
      // An option of Maven's JVM can change the first number, and only a container's limit shows in
      // it.
      case PROCESSORS ->
          Runtime.getRuntime().availableProcessors()
              + " of "
              + new BigInteger("0" + statusField("Cpus_allowed").replace(",", ""), 16).bitCount();
      case MEMORY -> Words.size((totalMemory() + MEMORY_STEP / 2) / MEMORY_STEP * MEMORY_STEP);
      case USER ->
          digestOf(
              System.getProperty("user.name", ""),
              statusField("Uid"),
              statusField("Gid"),
              statusField("Groups"));
      case HOST_NAME -> digestOf(Octets.ofKernelFile("/proc/sys/kernel/hostname"));
      case KERNEL -> Octets.ofKernelFile("/proc/sys/kernel/osrelease").strip();
      case LIMITS -> digestOf(Octets.ofKernelFile("/proc/self/limits"));
      // Their addresses differ in every container.
      case INTERFACES ->
          digestOf(
              Octets.ofKernelFile("/proc/net/dev").replaceAll("(?m):.*$", ""),
              Boolean.toString(Octets.ofKernelFile("/proc/net/if_inet6").isEmpty()));
      case UMASK -> statusField("Umask");
      case SEARCH_PATH ->
          digestOf(world.layout().portable(Value.of(world.environment().textOf("PATH"))).octets());
    };
  }

  private static long totalMemory() {
    return ((OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean())
        .getTotalMemorySize();
  }

  private static String digestOf(String... texts) {
    return new Hasher().add("fact", texts).finish().toString();
  }

  private static String statusField(String name) {
    String status = Octets.ofKernelFile("/proc/self/status");
    int label = status.indexOf("\n" + name + ":");
    return label < 0
        ? ""
        : status.substring(label + name.length() + 2, status.indexOf('\n', label + 1)).strip();
  }
}
