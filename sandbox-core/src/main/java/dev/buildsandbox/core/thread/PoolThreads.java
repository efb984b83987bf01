package dev.buildsandbox.core.thread;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Octets;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * The threads of pools, as they were when a step began. Those that were not born in the step can
 * work for it unseen.
 */
final class PoolThreads {
  /** The kernel has the first 15 characters of the names that the JDK gives such threads. */
  private static final Pattern POOLED =
      Pattern.compile("(?s)Name:\t(ForkJoi|Complet|pool-|Timer-).*");

  private static final Path TASKS = Path.of("/proc/self/task");

  private final Map<Path, String> before = statuses();
  private final long unobservedCalls = ThreadWatch.unobservedCalls();
  private final String ownFilters = filtersIn(Octets.ofKernelFile("/proc/thread-self/status"));

  PoolThreads() throws IOException {}

  /**
   * The flag tells whether another step ran meanwhile, whose launcher would have got the calls of
   * its own threads.
   */
  Optional<String> objection(boolean hasOverlapped) throws IOException {
    if (ThreadWatch.unobservedCalls() != unobservedCalls) {
      return Optional.of(
          "a thread that an earlier step has left used files meanwhile, perhaps for this one");
    }
    for (Map.Entry<Path, String> thread : statuses().entrySet()) {
      String now = thread.getValue();
      boolean hasRun =
          !activityIn(now).equals(activityIn(before.getOrDefault(thread.getKey(), "")))
              || field(now, "State").startsWith("R");
      if (hasRun && (hasOverlapped || filtersIn(now).equals(ownFilters))) {
        return Optional.of(
            "the thread "
                + field(now, "Name")
                + " of a shared pool ran meanwhile, perhaps for this step");
      }
    }
    return Optional.empty();
  }

  private static Map<Path, String> statuses() throws IOException {
    Map<Path, String> statuses = new HashMap<>();
    for (Path task : Directories.list(TASKS)) {
      String status = Octets.ofKernelFile(task + "/status");
      if (POOLED.matcher(status).matches()) {
        statuses.put(task, status);
      }
    }
    return statuses;
  }

  /** A thread that has worked and sleeps again has given up its processor once more. */
  private static String activityIn(String status) {
    return field(status, "voluntary_ctxt_switches")
        + " "
        + field(status, "nonvoluntary_ctxt_switches");
  }

  private static String filtersIn(String status) {
    return field(status, "Seccomp_filters");
  }

  private static String field(String status, String name) {
    return status
        .lines()
        .filter(line -> line.startsWith(name + ":"))
        .findFirst()
        .map(line -> line.substring(name.length() + 1).strip())
        .orElse("");
  }
}
