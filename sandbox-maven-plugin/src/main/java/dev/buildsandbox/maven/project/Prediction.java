package dev.buildsandbox.maven.project;

import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.step.StepId;
import java.util.Optional;

/**
 * What a build will do with one execution.
 *
 * @param whyNotCached the cause and the fix; empty if it will be cached
 */
public record Prediction(StepId step, String plugin, Optional<String> whyNotCached) {
  public static final String SKIPPED = "it is skipped";

  /** Why the settings leave an execution alone that this one of them would take over. */
  public static Optional<String> whySwitchedOff(Settings settings, Setting kind) {
    if (!settings.flag(Setting.ENABLED)) {
      return Optional.of(
          "sandbox.enabled is false (from "
              + settings.origin(Setting.ENABLED)
              + "). Remove that setting");
    }
    return settings.flag(kind)
        ? Optional.empty()
        : Optional.of("it would be cached with " + kind.key() + "=true");
  }
}
