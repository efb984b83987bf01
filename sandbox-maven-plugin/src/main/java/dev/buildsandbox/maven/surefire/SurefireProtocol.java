package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.core.fork.Protocol;
import dev.buildsandbox.core.process.Relay;
import dev.buildsandbox.maven.surefire.dialect.Command;
import dev.buildsandbox.maven.surefire.dialect.Dialect;
import dev.buildsandbox.maven.surefire.dialect.Event;
import java.io.BufferedOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Iterator;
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
  private final Dialect dialect;
  private final SurefireReports reports;
  private volatile Relay.Verdict verdict =
      Relay.Verdict.unrepeatable("its events could not be read");

  /** The given properties are those of the command line and of Surefire's file. */
  SurefireProtocol(
      Dialect dialect, Map<String, String> given, Optional<Coverage> coverage, Path spool) {
    this.dialect = dialect;
    this.reports = new SurefireReports(dialect.events());
    this.given = given;
    this.coverage = coverage;
    this.spool = spool;
  }

  @Override
  public boolean isData(String input) {
    return dialect.commands().read(input).stream()
        .anyMatch(
            command ->
                command.kind() != Command.Kind.NOOP && command.kind() != Command.Kind.BYE_ACK);
  }

  @Override
  public boolean isSatisfied(String input) {
    return !dialect.answersBye() || has(input, Command.Kind.BYE_ACK) || isData(input);
  }

  @Override
  public Relay.Verdict verdict(String input) {
    return has(input, Command.Kind.SHUTDOWN)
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
          transcribe(new EventLog.Writer(rows, dialect.events(), given));
        } finally {
          Files.deleteIfExists(spool);
        }
      }
    };
  }

  @Override
  public OutputStream replaying(OutputStream surefire) {
    return new EventLog.Player(
        surefire, dialect.events(), given, line -> coverage.orElseThrow().restore(line));
  }

  SurefireReports reports() {
    return reports;
  }

  private boolean has(String input, Command.Kind kind) {
    return dialect.commands().read(input).stream().anyMatch(command -> command.kind() == kind);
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
      for (Iterator<Event> events =
              dialect.events().read(file.map(FileChannel.MapMode.READ_ONLY, 0, file.size()));
          events.hasNext(); ) {
        Event event = events.next();
        types.add(event.type());
        failed += event.isFailure() && !event.isRerun() ? 1 : 0;
        passedOnRetry += event.type().equals("test-succeeded") && event.isRerun() ? 1 : 0;
        reports.add(event);
        log.add(event);
      }
    }
    verdict = verdictOn(types, failed, passedOnRetry);
  }

  private static Relay.Verdict verdictOn(SortedSet<String> types, int failed, int passedOnRetry) {
    if (failed > 0) {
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
