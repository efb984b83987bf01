package dev.buildsandbox.core.rules;

import dev.buildsandbox.core.key.KeyRule;

/**
 * Takes a step that finds its own results to have no more to do, unless its trace gives a sign of
 * that.
 */
public final class OwnResults implements KeyRule {

  @Override
  public String name() {
    return "own-results";
  }

  @Override
  public String unsoundIf() {
    return "It does something else in its second run, and gives no sign of that.";
  }

  @Override
  public boolean trustsOwnResults() {
    return true;
  }
}
