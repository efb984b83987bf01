package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.DiskUsage;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.cache.GarbageCollector;
import dev.buildsandbox.core.cache.LocalCache;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.resolve.Resolution;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** Keeps {@code sandbox.home} within its limit, beside the build. Thread-safe. */
public final class BackgroundTrimming {
  private @Nullable Thread work;

  private @Nullable Runnable lastPass;

  /** No trouble here is the step's. */
  void after(StepContext context, Resolution resolved, Outcome outcome) {
    if (context.home().problem().isPresent() || !context.policy().remembersRuns()) {
      return;
    }
    try {
      HomeGrowth.note(context, resolved, outcome);
    } catch (IOException e) {
      /* The next real count finds it. */
    }
    startIfDue(context.home(), context.settings().quantity(Setting.CACHE_MAX_SIZE));
  }

  synchronized void startIfDue(SandboxHome home, long limit) {
    if (home.problem().isEmpty()
        && DiskUsage.mayExceed(home, limit)
        && (work == null || !work.isAlive())) {
      work = Workers.start("sandbox-trim", () -> trim(home, limit));
      lastPass =
          () -> {
            if (DiskUsage.mayExceed(home, limit)) {
              trim(home, limit);
            }
          };
    }
  }

  synchronized boolean wasStarted() {
    return work != null;
  }

  /** What the build's steps held while it was trimmed, or have added since, can only go now. */
  synchronized void await() {
    if (work != null) {
      Workers.join(work, 0);
    }
    if (lastPass != null) {
      lastPass.run();
    }
  }

  private static void trim(SandboxHome home, long limit) {
    try {
      new GarbageCollector(home, new LocalCache(home.cache())).trimIfIdle(limit);
    } catch (IOException e) {
      /* The estimate stays above the limit, so the next build tries again. */
    }
  }
}
