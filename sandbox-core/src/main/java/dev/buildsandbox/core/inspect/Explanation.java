package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.engine.CachedResults;
import dev.buildsandbox.core.engine.Freshness;
import dev.buildsandbox.core.manifest.ManifestReader;
import dev.buildsandbox.core.plan.Job;
import dev.buildsandbox.core.plan.Plan;
import dev.buildsandbox.core.settings.Setting;
import java.io.IOException;
import java.util.List;

/** Says whether an action would run now and why, or how it differs from another machine's. */
final class Explanation {
  private static final int MAX_LINES = 100;

  private Explanation() {}

  static void print(Job job) throws IOException {
    try (Plan plan = Plan.of(job)) {
      Freshness freshness = Freshness.of(plan);
      String verdict =
          freshness.current() != null
              ? "up-to-date, and would not run"
              : freshness.mayReuse() && new CachedResults(plan).find() != null
                  ? "would be restored from the cache"
                  : "would run";
      plan.reporter()
          .info(
              verdict
                  + listed(
                      freshness.reasons().stream()
                          .map(reason -> "  " + reason.describe())
                          .toList()));
      String against = job.settings().text(Setting.AGAINST);
      if (!against.isEmpty()) {
        List<String> differences =
            new ManifestComparison(
                    plan, ManifestReader.read(ManifestComparison.fileIn(job.settings())))
                .lines();
        plan.reporter()
            .info(
                differences.isEmpty()
                    ? "nothing that counts differs from "
                        + against
                        + ", so the two can share a result"
                    : "differs from " + against + listed(differences));
      }
    }
  }

  private static String listed(List<String> lines) {
    return lines.isEmpty()
        ? ""
        : ":\n"
            + String.join("\n", lines.subList(0, Math.min(MAX_LINES, lines.size())))
            + (lines.size() > MAX_LINES ? "\n  and " + (lines.size() - MAX_LINES) + " more" : "");
  }
}
