package dev.buildsandbox.core.trace;

/** Something that a step did beyond its files and the network, which no cache can stand in for. */
public record OutsideContact(Kind kind, String subject) {
  /** In the order of enum contact in peers.h. */
  public enum Kind {
    OTHER_PROCESS("it looked at a process that it did not start, or sent a signal to one"),
    SHARED_OBJECT(
        "it used a message queue, a semaphore, shared memory or a key ring that other processes can reach"),
    SYSTEM_SETTING("it changed a setting of the system"),
    ATTRIBUTE("it changed an extended attribute of %s");

    private final String wording;

    Kind(String wording) {
      this.wording = wording;
    }
  }

  public String describe() {
    return kind.wording.replace("%s", subject);
  }
}
