package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.SortedSet;

/**
 * What a full check that ended in "up to date" leaves for the next build. It has no rules of its
 * own: it only repeats that verdict while nothing that the check looked at has changed.
 *
 * @param configuration its {@link ConfigurationHash}
 * @param statuses the launcher's sum over the list of paths beside it
 * @param manifest the status of the manifest that the check wrote, which stays
 * @param buildDirectories for each directory that may be a module's build directory, whether it was
 * @param answers the state of each dependency that no file's status vouches for, such as the number
 *     of processors
 * @param kept the cache's files that are trimmed unless their time is renewed
 * @param log what the program that started the command needs to be told again
 */
record Receipt(
    Digest configuration,
    String statuses,
    String manifest,
    long originalMillis,
    SortedMap<String, String> buildDirectories,
    SortedMap<String, String> answers,
    SortedSet<String> kept,
    Optional<Digest> log,
    List<Reporter.Line> lines) {
  static final RecordFormat FORMAT = new RecordFormat("receipt", 2);

  static Receipt parse(RowReader rows) throws IOException {
    Receipt receipt =
        new Receipt(
            new Digest(rows.expect("circumstances")),
            rows.expect("statuses"),
            rows.expect("manifest"),
            Long.parseLong(rows.expect("millis")),
            rows.pairs("build-directory"),
            rows.pairs("answer"),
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

  /** Completes a draft, once the manifest is written and all lines are told. */
  Receipt completed(String manifestStatus, List<Reporter.Line> told) {
    return new Receipt(
        configuration,
        statuses,
        manifestStatus,
        originalMillis,
        buildDirectories,
        answers,
        kept,
        log,
        told);
  }

  void print(RowWriter rows) throws IOException {
    rows.add("circumstances", configuration.hex());
    rows.add("statuses", statuses);
    rows.add("manifest", manifest);
    rows.add("millis", Long.toString(originalMillis));
    rows.addPairs("build-directory", buildDirectories);
    rows.addPairs("answer", answers);
    rows.addEach("kept", kept);
    if (log.isPresent()) {
      rows.add("log", log.get().hex());
    }
    for (Reporter.Line line : lines) {
      rows.add("line", line.isWarning() ? "warning" : "info", line.topic(), line.text());
    }
  }
}
