package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.SandboxException;

/**
 * The plugin that started a step has stopped it, as Ant does after a time-out. That counts as a
 * failure of the step.
 */
public final class CutOffException extends SandboxException {
  public CutOffException(String message) {
    super(message);
  }
}
