package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import java.util.Locale;
import java.util.concurrent.ThreadLocalRandom;

/** The share of the hits that {@code sandbox.recheck} runs again, from 0 to 1. */
record RecheckShare(double share) {
  static RecheckShare of(Settings settings) {
    String text = settings.text(Setting.RECHECK).toLowerCase(Locale.ROOT);
    double share =
        switch (text) {
          case "false" -> 0;
          case "true" -> 1;
          default -> text.matches("\\d*\\.?\\d+") ? Double.parseDouble(text) : Double.NaN;
        };
    if (!(share <= 1)) {
      throw new SandboxException(
          "the %s is '%s'. Give true to recheck every hit, false for none, or a share between 0 and 1, such as 0.1 for one hit in ten."
              .formatted(settings.describe(Setting.RECHECK), settings.text(Setting.RECHECK)));
    }
    return new RecheckShare(share);
  }

  /** Each build draws anew, so that every step has its turn. */
  boolean draw() {
    return share > 0 && ThreadLocalRandom.current().nextDouble() < share;
  }
}
