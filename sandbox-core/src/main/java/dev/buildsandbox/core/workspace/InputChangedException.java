package dev.buildsandbox.core.workspace;

import dev.buildsandbox.core.message.SandboxException;

/** An input no longer has the content that its snapshot saw. */
public final class InputChangedException extends SandboxException {
  InputChangedException(String path) {
    super(
        "the input "
            + path
            + " keeps changing while it is being copied. Stop whatever writes to it, or exclude it, and build again.");
  }
}
