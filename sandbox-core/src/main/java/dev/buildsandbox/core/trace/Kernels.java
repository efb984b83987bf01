package dev.buildsandbox.core.trace;

/** Names the systems that refuse a seccomp listener for reasons of their own. */
public final class Kernels {
  /** gVisor has given the same date in every release. */
  private static final String GVISOR = "Sun Jan 10 15:06:54 PST 2016";

  private Kernels() {}

  /** The cause of a failed probe, or its true one if the text of /proc/version tells it. */
  public static String explain(BlindSpot gap, String version) {
    if (version.contains(GVISOR) || version.contains("gvisor")) {
      return "the build runs in gVisor, which has no seccomp listeners";
    }
    return gap.cause() == BlindSpot.Cause.LISTENER_TAKEN && version.contains("WSL2")
        ? "WSL2 has a seccomp listener of its own for mirrored networking (set networkingMode=nat in .wslconfig), or else a container around the build has one"
        : gap.describe();
  }
}
