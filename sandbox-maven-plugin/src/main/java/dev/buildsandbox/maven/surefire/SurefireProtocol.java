package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.core.fork.Protocol;
import dev.buildsandbox.core.process.Relay;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * What Surefire and its JVM say to each other. The JVM ends with 0 whether or not the tests pass,
 * and the Mojo may ignore a failure, so the events decide whether a run is a pass.
 */
final class SurefireProtocol implements Protocol {
  private static final String PING = ":maven-surefire-command:\4:noop:";
  private static final String BYE_ACK = ":maven-surefire-command:\7:bye-ack:";
  private static final String SHUTDOWN = ":maven-surefire-command:\10:shutdown:";
  private static final Set<String> FAILURES = Set.of("test-failed", "test-error");

  /** Any other may be a later release's word for a failure. */
  private static final Set<String> HARMLESS =
      Set.of(
          "",
          "sys-prop",
          "testset-starting",
          "testset-completed",
          "test-starting",
          "test-succeeded",
          "test-skipped",
          "test-assumption-failure",
          "std-out-stream",
          "std-out-stream-new-line",
          "std-err-stream",
          "std-err-stream-new-line",
          "console-info-log",
          "console-debug-log",
          "console-warning-log",
          "bye");

  private final Map<String, String> given;
  private final Optional<Coverage> coverage;
  private final Path spool;
  private final SurefireReports reports = new SurefireReports();
  private volatile Relay.Verdict verdict =
      Relay.Verdict.unrepeatable("its events could not be read");

  /** The given properties are those of the command line and of Surefire's file. */
  SurefireProtocol(Map<String, String> given, Optional<Coverage> coverage, Path spool) {
    this.given = given;
    this.coverage = coverage;
    this.spool = spool;
  }

  /** A command may have arrived only in part. */
  @Override
  public boolean isData(String input) {
    String rest = input.replace(PING, "").replace(BYE_ACK, "");
    return !PING.startsWith(rest) && !BYE_ACK.startsWith(rest);
  }

  @Override
  public boolean isSatisfied(String input) {
    return input.contains(BYE_ACK) || isData(input);
  }

  @Override
  public Relay.Verdict verdict(String input) {
    return input.contains(SHUTDOWN)
        ? Relay.Verdict.failed("its plugin told it to stop, as after a time-out.")
        : verdict;
  }

  /** The events wait in a file, since they may be larger than Maven's memory. */
  @Override
  public OutputStream recording(OutputStream log) throws IOException {
    return new BufferedOutputStream(new FileOutputStream(spool.toFile())) {
      @Override
      public void close() throws IOException {
        super.close();
        try (OutputStream rows = new BufferedOutputStream(log, 32 * 1024)) {
          transcribe(new EventLog.Writer(rows, given));
        } finally {
          Files.deleteIfExists(spool);
        }
      }
    };
  }

  @Override
  public OutputStream replaying(OutputStream surefire) {
    return new EventLog.Player(surefire, given, line -> coverage.orElseThrow().restore(line));
  }

  SurefireReports reports() {
    return reports;
  }

  private void transcribe(EventLog.Writer log) throws IOException {
    Optional<String> covered = coverage.isPresent() ? coverage.get().collect() : Optional.empty();
    if (covered.isPresent()) {
      log.addCoverage(covered.get());
    }
    if (!Files.exists(spool) || Files.size(spool) > Integer.MAX_VALUE) {
      return;
    }
    SortedSet<String> types = new TreeSet<>();
    int failed = 0;
    int passedOnRetry = 0;
    try (FileChannel file = FileChannel.open(spool)) {
      for (SurefireEvents events =
              new SurefireEvents(file.map(FileChannel.MapMode.READ_ONLY, 0, file.size()));
          events.hasNext(); ) {
        SurefireEvents.Event event = events.next();
        types.add(event.type());
        failed += FAILURES.contains(event.type()) && !event.isRerun() ? 1 : 0;
        passedOnRetry += event.type().equals("test-succeeded") && event.isRerun() ? 1 : 0;
        reports.add(event);
        log.add(event);
      }
    }
    verdict = verdictOn(types, failed, passedOnRetry);
  }

  private static Relay.Verdict verdictOn(SortedSet<String> types, int failed, int passedOnRetry) {
    if (!Collections.disjoint(types, FAILURES)) {
      return passedOnRetry > 0 && passedOnRetry >= failed
          ? Relay.Verdict.unrepeatable("a test passed only when it was run again")
          : Relay.Verdict.failed("a test failed.");
    }
    if (!types.contains("bye")) {
      return Relay.Verdict.failed("the JVM ended before its tests did.");
    }
    types.removeAll(HARMLESS);
    return types.isEmpty()
        ? Relay.Verdict.FINE
        : Relay.Verdict.unrepeatable("its JVM reported the event " + types.first());
  }
}
