package dev.buildsandbox.core.trace;

/** Why not all files that a step used could be seen. */
public record BlindSpot(Cause cause, String subject) {
  /** In the order of enum blind_spot in blind_spot.h, whose first constant stands for none. */
  public enum Cause {
    /** Nothing was recorded, and the subject says why. */
    NOT_WATCHED("%s"),
    NO_PTRACE("the kernel refuses ptrace here, or a debugger is attached"),
    NO_LISTENER("the kernel refuses a seccomp listener, which needs Linux 5.10"),
    LISTENER_TAKEN("the container or sandbox around the build has a seccomp listener of its own"),
    OTHER_ABI("a 32-bit program ran"),
    UNREADABLE_PROCESS("%s does not let itself be looked into"),
    OTHER_MOUNTS("it changed its mounts or its root directory"),
    SETUID("%s is setuid, and ran without its privilege"),
    SERVER("it talked to the server at %s"),
    TOO_MANY_PATHS("it used more than 4,000,000 paths, or one of more than 4,096 bytes"),
    NEWER_CALL("it made the system call %s, which is newer than this release of the plugin");

    private final String wording;

    Cause(String wording) {
      this.wording = wording;
    }
  }

  public String describe() {
    return cause.wording.replace("%s", subject);
  }
}
