package dev.buildsandbox.core.engine;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.cache.Freshness;
import dev.buildsandbox.core.cache.KeyedResult;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.WatchList;
import dev.buildsandbox.core.observe.UndeclaredFiles;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.resolve.TrackedFiles;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.CodeSource;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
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
    WatchList list = watched(plan, fresh);
    if (!list.isComplete()) {
      return Optional.empty();
    }
    Digest circumstances = Circumstances.of(job, plan.prepared());
    AtomicFiles.write(Receipt.fileOf(job, Receipt.PATHS), list::writeTo);
    String[] answer = Receipt.answerOf(Receipt.startSum(job)).split(" ", -1);
    if (answer.length != 2 || Long.parseLong(answer[1]) >= startNanos) {
      return Optional.empty();
    }
    KeyedResult fit = fresh.result();
    job.build().claims().save(job.action(), Receipt.fileOf(job, Receipt.CLAIMS));
    SortedMap<String, String> buildDirectories = new TreeMap<>();
    for (Path directory : list.met()) {
      boolean isOne = job.layout().isBuildDirectory().test(directory);
      if (isOne || directory.endsWith("target")) {
        buildDirectories.put(directory.toString(), Boolean.toString(isOne));
      }
    }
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
            buildDirectories,
            kept,
            job.console()
                .relay()
                .map(relay -> fit.result().log())
                .filter(log -> log.size() > 0)
                .map(Entry::digest),
            List.of()));
  }

  private static WatchList watched(Plan plan, Freshness.Fresh fresh) {
    WatchList list = new WatchList();
    Resolution resolved = plan.resolved();
    for (TrackedFiles files : List.of(resolved.inputs().mirrored(), resolved.inputs().external())) {
      files.snapshot().addTo(list, files.selection());
    }
    plan.prepared().implied().forEach(list::addPlace);
    resolved.tools().onHost().forEach(list::addFollowed);
    // A directory among the tools is walked, and without the tracer so is the PATH.
    if (!resolved.watchesFiles()
        || resolved.tools().onHost().stream().anyMatch(Files::isDirectory)) {
      list.giveUp();
    }
    fresh
        .result()
        .state()
        .states()
        .forEach((dependency, state) -> dependency.addTo(list, plan.keys().world(), state));
    plan.delivery().addTo(list, fresh);
    new UndeclaredFiles(resolved).addTo(list, fresh.result().result().sight());
    resolved.records().addTo(list);
    plan.memory().addTo(list);
    list.addPlace(plan.cached().withdrawals().fileOf(fresh.result().key()));
    CodeSource code = ReceiptDraft.class.getProtectionDomain().getCodeSource();
    if (code != null && code.getLocation().getProtocol().equals("file")) {
      list.addPlace(
          Path.of(URLDecoder.decode(code.getLocation().getPath().replace("+", "%2b"), UTF_8)));
    }
    return list;
  }
}
