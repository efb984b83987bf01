package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.key.KeyRule;

/**
 * Does not unpack an archive in a step's output if the step read the same bytes as a file. Those
 * are in its key already.
 */
public final class CopiedArchives implements KeyRule {
  @Override
  public String name() {
    return "copied-archives";
  }

  @Override
  public String unsoundIf() {
    return "A step chooses which archive to copy by a per-run variable or by its path, and only that archive shows it.";
  }

  @Override
  public boolean skipsCopiedArchives() {
    return true;
  }
}
