package dev.buildsandbox.core.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** Draws up a receipt, which then waits for the manifest to be written. */
final class ReceiptDraft {
  private ReceiptDraft() {}

  /**
   * The statuses are taken after the check, so each must be from before it.
   *
   * @param startNanos when the check began
   */
  static Optional<Receipt> of(Plan plan, Freshness.Fresh fresh, long startNanos)
      throws IOException {
    ActionContext job = plan.job();
    Disk disk = plan.resolved().disk();
    noteOwnCode(disk);
    if (!plan.resolved().watchesFiles() || !disk.hasAllNotes()) {
      return Optional.empty();
    }
    Digest circumstances = Circumstances.of(job, plan.prepared());
    AtomicFiles.write(Receipt.fileOf(job, Receipt.PATHS), disk::writeNotes);
    String[] answer = Receipt.answerOf(Receipt.startSum(job)).split(" ", -1);
    if (answer.length != 2 || Long.parseLong(answer[1]) >= startNanos) {
      return Optional.empty();
    }
    KeyedResult fit = fresh.result();
    job.build().claims().save(job.action(), Receipt.fileOf(job, Receipt.CLAIMS));
    SortedSet<String> kept =
        new TreeSet<>(
            Set.of(
                plan.resolved().records().historyFile().toString(),
                Receipt.fileOf(job, "").toString()));
    job.build()
        .cache()
        .filesOf(plan.keys().fingerprint().digest(), fit.state().observation(), fit.key())
        .forEach(file -> kept.add(file.toString()));
    return Optional.of(
        new Receipt(
            circumstances,
            answer[0],
            "",
            fit.result().durationMillis(),
            disk.buildDirectories(),
            kept,
            job.console()
                .relay()
                .map(relay -> fit.result().log())
                .filter(log -> log.size() > 0)
                .map(Entry::digest),
            List.of()));
  }

  /** Another release of the plugin may check otherwise. */
  private static void noteOwnCode(Disk disk) {
    CodeSource code = ReceiptDraft.class.getProtectionDomain().getCodeSource();
    if (code != null && code.getLocation().getProtocol().equals("file")) {
      disk.exists(
          Path.of(URLDecoder.decode(code.getLocation().getPath().replace("+", "%2b"), UTF_8)));
    }
  }
}
