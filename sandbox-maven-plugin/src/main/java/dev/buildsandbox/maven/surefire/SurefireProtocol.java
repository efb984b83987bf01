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
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * What Surefire and its JVMs say to each other. The JVM ends with 0 whether or not the tests pass,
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
          Event.NEXT_TEST,
          Event.BYE);

  private static final Relay.Verdict UNREADABLE =
      Relay.Verdict.unrepeatable("its events could not be read");

  private final List<TestJvm> jvms;
  private final Dialect dialect;
  private final SurefireReports reports;
  private final boolean sharesTests;
  private volatile Relay.Verdict verdict = UNREADABLE;

  SurefireProtocol(Dialect dialect, List<TestJvm> jvms) {
    this.dialect = dialect;
    this.jvms = jvms;
    this.reports = new SurefireReports(dialect.events());
    this.sharesTests = jvms.get(0).booter().takesTestsFromInput();
  }

  /** The classes that the JVMs share are in the key. */
  @Override
  public boolean isData(String input) {
    return dialect.commands().read(input).stream()
        .anyMatch(
            command ->
                switch (command.kind()) {
                  case NOOP, BYE_ACK -> false;
                  case RUN_TESTCLASS, TESTSET_FINISHED -> !sharesTests;
                  case SKIP_SINCE_NEXT_TEST, SHUTDOWN, UNKNOWN -> true;
                });
  }

  @Override
  public boolean isSatisfied(String input) {
    return !dialect.answersBye() || has(input, Command.Kind.BYE_ACK) || isData(input);
  }

  @Override
  public Relay.Verdict verdict(List<String> inputs) {
    return inputs.stream().anyMatch(input -> has(input, Command.Kind.SHUTDOWN))
        ? Relay.Verdict.failed("its plugin told it to stop, as after a time-out.")
        : verdict;
  }

  /** The events wait in a file, since they may be larger than Maven's memory. */
  @Override
  public OutputStream recording(OutputStream log) throws IOException {
    return new BufferedOutputStream(new FileOutputStream(jvms.get(0).spool().toFile())) {
      @Override
      public void close() throws IOException {
        super.close();
        try (OutputStream rows = new BufferedOutputStream(log, 32 * 1024)) {
          List<Relay.Verdict> verdicts = new ArrayList<>();
          for (TestJvm jvm : jvms) {
            verdicts.add(transcribe(jvm, new EventLog.Writer(rows, dialect.events(), jvm.given())));
          }
          verdict =
              Collections.max(
                  verdicts,
                  Comparator.comparing((Relay.Verdict one) -> one.failure().isPresent())
                      .thenComparing(one -> one.objection().isPresent()));
        } finally {
          for (TestJvm jvm : jvms) {
            Files.deleteIfExists(jvm.spool());
          }
        }
      }
    };
  }

  @Override
  public OutputStream recordingOf(int companion) throws IOException {
    return new BufferedOutputStream(new FileOutputStream(jvms.get(companion).spool().toFile()));
  }

  @Override
  public OutputStream replaying(List<OutputStream> surefire) {
    List<EventLog.Listener> listeners = new ArrayList<>();
    for (TestJvm jvm : jvms) {
      listeners.add(
          new EventLog.Listener(
              surefire.get(listeners.size()),
              jvm.given(),
              line -> jvm.coverage().orElseThrow().restore(line)));
    }
    return new EventLog.Player(
        dialect.events(), listeners, sharesTests ? dialect.events().signal(Event.BYE) : "");
  }

  SurefireReports reports() {
    return reports;
  }

  private boolean has(String input, Command.Kind kind) {
    return dialect.commands().read(input).stream().anyMatch(command -> command.kind() == kind);
  }

  private Relay.Verdict transcribe(TestJvm jvm, EventLog.Writer log) throws IOException {
    Optional<Coverage> coverage = jvm.coverage();
    Path spool = jvm.spool();
    Optional<String> covered = coverage.isPresent() ? coverage.get().collect() : Optional.empty();
    if (covered.isPresent()) {
      log.addCoverage(covered.get());
    }
    if (!Files.exists(spool) || Files.size(spool) > Integer.MAX_VALUE) {
      return UNREADABLE;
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
        // A replay may have another number of JVMs, and asks for no class.
        if (!sharesTests || !List.of(Event.NEXT_TEST, Event.BYE).contains(event.type())) {
          log.add(event);
        }
      }
    }
    if (sharesTests) {
      log.endJvm();
    }
    return verdictOn(types, failed, passedOnRetry);
  }

  private static Relay.Verdict verdictOn(SortedSet<String> types, int failed, int passedOnRetry) {
    if (failed > 0) {
      return passedOnRetry > 0 && passedOnRetry >= failed
          ? Relay.Verdict.unrepeatable("a test passed only when it was run again")
          : Relay.Verdict.failed("a test failed.");
    }
    if (!types.contains(Event.BYE)) {
      return Relay.Verdict.failed("the JVM ended before its tests did.");
    }
    types.removeAll(HARMLESS);
    return types.isEmpty()
        ? Relay.Verdict.FINE
        : Relay.Verdict.unrepeatable("its JVM reported the event " + types.first());
  }
}
