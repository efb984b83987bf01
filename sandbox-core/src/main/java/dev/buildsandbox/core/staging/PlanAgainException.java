package dev.buildsandbox.core.staging;

import dev.buildsandbox.core.base.SandboxException;

/**
 * Something has changed since the step was planned. The message is for when that keeps happening.
 */
public final class PlanAgainException extends SandboxException {
  public PlanAgainException(String message) {
    super(message);
  }

  /** An input no longer has the content that its snapshot saw. */
  public static PlanAgainException inputChanged(String path) {
    return new PlanAgainException(
        "the input "
            + path
            + " keeps changing while it is being copied. Stop whatever writes to it, or exclude it, and build again.");
  }
}
