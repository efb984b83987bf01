package dev.buildsandbox.core.engine;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.process.CommandLog;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.resolve.Placement;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;
import org.jspecify.annotations.Nullable;

/**
 * What a full check that ended in "up to date" leaves for the next build. It has no rules of its
 * own: it only vouches for that verdict while nothing that the check looked at has changed.
 *
 * @param statuses the launcher's sum over the list of paths beside it
 * @param manifest the status of the manifest that the check wrote, which stays
 * @param buildDirectories for each directory that may be a module's build directory, whether it was
 * @param kept the cache's files that are trimmed unless their time is renewed
 * @param log what the program that started the command needs to be told again
 */
record Receipt(
    Digest circumstances,
    String statuses,
    String manifest,
    long originalMillis,
    SortedMap<String, String> buildDirectories,
    SortedSet<String> kept,
    Optional<Digest> log,
    List<Reporter.Line> lines) {
  static final RecordFormat FORMAT = new RecordFormat("receipt", 1);
  static final String PATHS = "paths";
  static final String CLAIMS = "claims";
  private static final String VERDICT = "verdict";

  /**
   * They lie apart from the last run, so that writing them changes no directory that is watched.
   */
  static Path fileOf(ActionContext job, String part) {
    return job.memory().resolve(RunMemory.RECEIPT).resolve(part);
  }

  static boolean isPossibleFor(ActionContext job) {
    return job.action().isCacheable()
        && job.action().confinement().image() == null
        && job.settings().text(Setting.REMOTE_EXECUTOR).isEmpty()
        && job.build().home().problem().isEmpty()
        && job.settings().flag(Setting.RECEIPTS);
  }

  /**
   * The action's receipt, if it holds. It then does all that the full check would have done besides
   * checking.
   */
  static Optional<Receipt> redeem(ActionContext job) throws IOException {
    Receipt receipt =
        isPossibleFor(job) ? FORMAT.readIfIntact(fileOf(job, VERDICT), Receipt::parse) : null;
    if (receipt == null) {
      if (isPossibleFor(job)) {
        fileOf(job, "").toFile().mkdirs();
      }
      return Optional.empty();
    }
    BlobStore blobs = job.build().cache().blobs();
    if (!receipt.holds(job) || (receipt.log.isPresent() && !blobs.isIntact(receipt.log.get()))) {
      Files.deleteIfExists(fileOf(job, VERDICT));
      return Optional.empty();
    }
    job.build().claims().defer(job.action(), fileOf(job, CLAIMS));
    for (String file : receipt.kept) {
      new File(file).setLastModified(System.currentTimeMillis());
    }
    for (Reporter.Line line : receipt.lines) {
      job.console().tell(line);
    }
    if (receipt.log.isPresent()) {
      CommandLog.replay(blobs.pathOf(receipt.log.get()), job.layout().workspace(), job.console());
    }
    return Optional.of(receipt);
  }

  private boolean holds(ActionContext job) throws IOException {
    if (!manifest.equals(statusOfManifest(job))) {
      return false;
    }
    for (Map.Entry<String, String> directory : buildDirectories.entrySet()) {
      if (job.layout().isBuildDirectory().test(Path.of(directory.getKey()))
          != Boolean.parseBoolean(directory.getValue())) {
        return false;
      }
    }
    // The launcher works meanwhile.
    Process launcher = startSum(job);
    try {
      Placement placement =
          Placement.choose(
              job.action(),
              job.settings(),
              job.build().machine(),
              job.build().images(),
              job.console());
      return circumstances.equals(Circumstances.of(job, job.resolver().prepare(placement)))
          && answerOf(launcher).startsWith(statuses + " ");
    } finally {
      if (launcher != null) {
        launcher.destroyForcibly();
      }
    }
  }

  private static String statusOfManifest(ActionContext job) throws IOException {
    FileStatus status = FileStatus.ifReachable(job.action().manifest());
    return status == null ? "" : status.inode() + " " + status.size() + " " + status.changed();
  }

  static @Nullable Process startSum(ActionContext job) {
    try {
      NativeHelpers helpers = job.build().machine().usableHelpers();
      return helpers == null
          ? null
          : new ProcessBuilder(
                  helpers.launcher().toString(), "--statuses", fileOf(job, PATHS).toString())
              .start();
    } catch (IOException e) {
      return null;
    }
  }

  /**
   * The sum, a space, and the time from which all paths had been as they are. Empty if there is
   * none.
   */
  static String answerOf(@Nullable Process launcher) throws IOException {
    return launcher == null ? "" : new String(launcher.getInputStream().readAllBytes(), US_ASCII);
  }

  static Receipt parse(RowReader rows) throws IOException {
    Receipt receipt =
        new Receipt(
            new Digest(rows.expect("circumstances")),
            rows.expect("statuses"),
            rows.expect("manifest"),
            Long.parseLong(rows.expect("millis")),
            rows.pairs("build-directory"),
            rows.each("kept"),
            rows.next("log") ? Optional.of(new Digest(rows.text(1))) : Optional.empty(),
            new ArrayList<>());
    while (rows.next("line")) {
      receipt.lines.add(
          new Reporter.Line(
              Reporter.Line.Kind.MESSAGE,
              rows.text(1).equals("warning"),
              rows.text(2),
              rows.text(3)));
    }
    return receipt;
  }

  /** Stores a draft, once the manifest is written and all lines are told. */
  void sign(ActionContext job, List<Reporter.Line> told) throws IOException {
    FORMAT.write(
        fileOf(job, VERDICT),
        new Receipt(
                circumstances,
                statuses,
                statusOfManifest(job),
                originalMillis,
                buildDirectories,
                kept,
                log,
                told)
            ::print);
  }

  void print(RowWriter rows) throws IOException {
    rows.add("circumstances", circumstances.hex());
    rows.add("statuses", statuses);
    rows.add("manifest", manifest);
    rows.add("millis", Long.toString(originalMillis));
    rows.addPairs("build-directory", buildDirectories);
    rows.addEach("kept", kept);
    if (log.isPresent()) {
      rows.add("log", log.get().hex());
    }
    for (Reporter.Line line : lines) {
      rows.add("line", line.isWarning() ? "warning" : "info", line.topic(), line.text());
    }
  }
}
