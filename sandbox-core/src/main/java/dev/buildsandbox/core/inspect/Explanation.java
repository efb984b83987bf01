package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.Lookup;
import dev.buildsandbox.core.engine.Plan;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.run.Miss;
import java.io.IOException;
import java.util.List;
import java.util.stream.Stream;

/** Says whether a step would run now and why, or how it differs from another machine's. */
final class Explanation {
  private static final int MAX_LINES = 100;

  private Explanation() {}

  static void print(StepContext context) throws IOException {
    try (Plan plan = Plan.preferred(context)) {
      Freshness freshness = plan.freshness();
      boolean mayReuse = freshness instanceof Freshness.Stale;
      Lookup local = mayReuse ? plan.findInCache(freshness) : Lookup.NOTHING;
      Lookup found =
          mayReuse && local instanceof Lookup.Nothing ? plan.findOnServer(freshness) : local;
      Miss miss = plan.whyMissed(freshness, found);
      List<Reason> reasons = miss.reasons();
      plan.reporter()
          .info(
              verdict(plan, freshness, local, found)
                  + listed(
                      Stream.concat(
                              reasons.stream().map(Reason::describe),
                              reasons.stream()
                                  .map(Reason::because)
                                  .filter(text -> !text.isEmpty())
                                  .distinct())
                          .toList()));
      if (!(found instanceof Lookup.Hit)) {
        miss.advice().ifPresent(plan.reporter()::info);
      }
      plan.keyed()
          .memory()
          .lastRun()
          .map(last -> last.state().byName(Dependency.Section.FILE).keySet())
          .filter(names -> !names.isEmpty())
          .ifPresent(
              names ->
                  plan.reporter()
                      .info(
                          "its last run also used "
                              + FileSummary.inWords(names)
                              + ". The manifest lists them."));
      String against = context.settings().text(Setting.AGAINST);
      if (!against.isEmpty()) {
        List<String> differences =
            ManifestComparison.lines(
                ManifestFiles.read(ManifestComparison.fileIn(context.settings())),
                plan.description(),
                plan.keys().world());
        plan.reporter()
            .info(
                differences.isEmpty()
                    ? "nothing that counts differs from "
                        + against
                        + ", so the two can share a result"
                    : "differs from "
                        + against
                        + listed(differences.stream().map(String::strip).toList()));
      }
    }
  }

  private static String verdict(Plan plan, Freshness freshness, Lookup local, Lookup found) {
    if (freshness instanceof Freshness.Fresh) {
      return "up-to-date, and would not run";
    }
    if (found instanceof Lookup.Hit) {
      return local instanceof Lookup.Hit
          ? "would be restored from the cache"
          : "would be restored from the remote cache";
    }

    return plan.resolved().placement() instanceof Placement.Local
        ? "would run"
        : "would run on the remote executor";
  }

  private static String listed(List<String> lines) {
    return lines.isEmpty() ? "" : ":" + Words.indented(lines, MAX_LINES);
  }
}
