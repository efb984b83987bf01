package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.key.MachineFact;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What code can ask about its machine, and the words that show it in a class, a script or a file of
 * settings.
 */
public enum Question {
  PROCESSORS(
      MachineFact.PROCESSORS,
      "vailableProcessors",
      "getCommonPoolParallelism",
      "ForkJoinPool & getParallelism",
      "/proc/cpuinfo",
      "_NPROCESSORS_",
      "sched_getaffinity",
      "cpu_count"),
  MEMORY(
      MachineFact.MEMORY,
      "maxMemory",
      "MemoryMXBean",
      "OperatingSystemMXBean & MemorySize",
      "/proc/meminfo"),
  USER(
      MachineFact.USER,
      "user.name",
      "user.home",
      "SystemUtils & USER_",
      "SystemUtils & getUser",
      "UnixSystem",
      "ProcessHandle$Info & user"),
  HOST_NAME(MachineFact.HOST_NAME, "kernel/hostname", "gethostname"),
  KERNEL(
      MachineFact.KERNEL,
      "os.version",
      "SystemUtils & OS_VERSION",
      "OperatingSystemMXBean & getVersion",
      "/proc/version",
      "kernel/osrelease"),
  LIMITS(MachineFact.LIMITS, "getMaxFileDescriptorCount", "ulimit", "/proc/self/limits"),
  UMASK(MachineFact.UMASK, "getPosixFilePermissions", "PosixFileAttributes", "umask"),
  INTERFACES(MachineFact.INTERFACES, "java/net/NetworkInterface"),

  /** The first is a string constant as a class file has it, after its length. */
  SEARCH_PATH(MachineFact.SEARCH_PATH, "\1\0\4PATH", "env.PATH", "${PATH"),

  /** The answer is the user's name if the step has made the file. */
  OWNER_OF_A_FILE(
      MachineFact.USER,
      "UserPrincipal & getOwner",
      "UserPrincipal & PosixFileAttributes",
      "GroupPrincipal & PosixFileAttributes",
      "unix:uid",
      "unix:gid",
      "posix:owner",
      "posix:group"),

  // Machines that are alike differ in the rest, and much code names them without asking.
  LOCAL_HOST(MachineFact.HOST_NAME, "getLocalHost"),
  HOSTNAME_PROGRAM(MachineFact.HOST_NAME, "hostname"),
  UNAME_PROGRAM(MachineFact.KERNEL, "uname"),
  UNAME_WITH_HOST(MachineFact.HOST_NAME, "uname -n", "uname -a"),

  // No key can hold the answers to these.
  MOMENT(
      null,
      "/proc/uptime",
      "/proc/loadavg",
      "/proc/meminfo",
      "/proc/stat",
      "/proc/net/",
      "/proc/sys/kernel/random",
      "stat -f"),
  ALL_PROCESSES(null, "allProcesses", "/proc");

  final @Nullable MachineFact fact;

  /** One sign to a line. A sign is one word, or two that one file has both of. */
  private final String signs;

  Question(@Nullable MachineFact fact, String... signs) {
    this.fact = fact;
    this.signs = String.join("\n", signs);
  }

  /** The questions that count whenever code that the step used shows them. */
  public static Set<Question> usual() {
    return EnumSet.range(PROCESSORS, OWNER_OF_A_FILE);
  }

  List<List<String>> signs() {
    return signs.lines().map(sign -> List.of(sign.split(" & ", -1))).toList();
  }
}
