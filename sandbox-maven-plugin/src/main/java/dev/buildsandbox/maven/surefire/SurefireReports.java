package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.maven.surefire.dialect.Event;
import dev.buildsandbox.maven.surefire.dialect.EventFormat;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

/** Takes the outcome of each test from Surefire's events. */
final class SurefireReports {
  private static final Map<String, TestOutcomes.Ending> ENDINGS =
      Map.of(
          "test-succeeded", TestOutcomes.Ending.PASSED,
          "test-skipped", TestOutcomes.Ending.SKIPPED,
          "test-assumption-failure", TestOutcomes.Ending.SKIPPED,
          "test-failed", TestOutcomes.Ending.FAILED,
          "test-error", TestOutcomes.Ending.FAILED);

  private final TestOutcomes outcomes = new TestOutcomes();
  private final EventFormat format;

  SurefireReports(EventFormat format) {
    this.format = format;
  }

  synchronized void add(Event event) {
    TestOutcomes.Ending ending = ENDINGS.get(event.type());
    if (ending == null) {
      return;
    }
    if (!event.isRerun()) {
      outcomes.add(event.test(), ending);
    } else if (ending == TestOutcomes.Ending.PASSED) {
      outcomes.passedOnRetry(event.test());
    }
  }

  /** The outcomes of the run that has just ended. */
  synchronized TestOutcomes ofThisRun() {
    return outcomes;
  }

  /** Takes the standard output of a stored run, as its log has it. */
  TestOutcomes inStored(byte[] output) throws IOException {
    ByteArrayOutputStream replayed = new ByteArrayOutputStream();
    try (OutputStream player =
        new EventLog.Player(
            format, List.of(new EventLog.Listener(replayed, Map.of(), coverage -> {})), "")) {
      player.write(output);
    }
    SurefireReports stored = new SurefireReports(format);
    format.read(ByteBuffer.wrap(replayed.toByteArray())).forEachRemaining(stored::add);
    return stored.outcomes;
  }
}
