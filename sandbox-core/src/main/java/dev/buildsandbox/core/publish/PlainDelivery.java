package dev.buildsandbox.core.publish;

import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.run.SandboxLifecycle;
import dev.buildsandbox.core.run.Site;

/** Leaves the workspace to the command. */
record PlainDelivery(Keys keys) implements Delivery {
  @Override
  public Site open(SandboxLifecycle lifecycle, Sandbox sandbox) {
    return Site.BARE;
  }
}
