package dev.buildsandbox.core.cache;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.Observation;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.trace.TraceCoverage;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GarbageCollectorTest {
  private static final int BLOB_BYTES = 1_000_000;
  @TempDir Path temp;
  private SandboxHome home;
  private LocalCache cache;

  private Digest store(String name, int content, int daysAgo) throws IOException {
    byte[] bytes = new byte[BLOB_BYTES + content];
    Entry output = Entry.file("out", Digest.of(bytes), bytes.length, false);
    cache.blobs().add(output.digest(), file -> Digest.of(Files.write(file, bytes)));
    Digest key = Digest.of(name.getBytes(UTF_8));
    cache.store(
        key,
        Observation.none(),
        key,
        new StoredResult(
            0,
            1,
            "none",
            StoredResult.logEntry(Digest.of(new byte[0]), 0),
            VariableUsage.unobserved("a test"),
            FileEffects.of(List.of(output)),
            TraceCoverage.unobserved("a test"),
            ReplayConditions.NONE,
            Exemptions.NONE));
    key.shardedIn(cache.resultsDirectory())
        .toFile()
        .setLastModified(System.currentTimeMillis() - daysAgo * 86_400_000L);
    return key;
  }

  @Test
  void theLeastRecentlyUsedGoFirstAndSharedContentStays() throws IOException {
    home = SandboxHome.open(temp.resolve("home"), temp.resolve("checkout"));
    cache = new LocalCache(home.cache());
    Digest oldest = store("oldest", 1, 3);
    Digest older = store("older", 2, 2);
    Digest newest = store("newest", 1, 1);

    GarbageCollector.Summary summary =
        new GarbageCollector(home, cache).collect(BLOB_BYTES * 3L / 2, true, Reporter.SILENT);

    assertThat(summary.resultsKept()).isEqualTo(1);
    assertThat(cache.result(oldest, damage -> {})).isNull();
    assertThat(cache.result(older, damage -> {})).isNull();
    assertThat(cache.blobs().isIntact(cache.result(newest, damage -> {}).outputs().get(0).digest()))
        .isTrue();
  }
}
