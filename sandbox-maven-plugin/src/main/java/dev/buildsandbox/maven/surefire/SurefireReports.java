package dev.buildsandbox.maven.surefire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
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

  /** The class comes first among the texts of such an event. */
  private static final int CLASS_FIELD = 0;

  /** The method is counted back from the elapsed time, since releases add fields before it. */
  private static final int METHOD_BEFORE_TIME = 4;

  private static final String NULL = "\0";

  private final TestOutcomes outcomes = new TestOutcomes();

  synchronized void add(SurefireEvents.Event event) {
    TestOutcomes.Ending ending = ENDINGS.get(event.type());
    if (ending == null) {
      return;
    }
    int texts =
        (int) event.fields().stream().takeWhile(SurefireEvents.Text.class::isInstance).count();
    String method = textOf(event, Math.max(0, texts - METHOD_BEFORE_TIME));
    String test = textOf(event, CLASS_FIELD) + (method.isEmpty() ? "" : "#" + method);
    if (!event.isRerun()) {
      outcomes.add(test, ending);
    } else if (ending == TestOutcomes.Ending.PASSED) {
      outcomes.passedOnRetry(test);
    }
  }

  /** The outcomes of the run that has just ended. */
  synchronized TestOutcomes ofThisRun() {
    return outcomes;
  }

  /** Takes the standard output of a stored run, as its log has it. */
  static TestOutcomes inStored(byte[] output) throws IOException {
    ByteArrayOutputStream replayed = new ByteArrayOutputStream();
    try (OutputStream player = new EventLog.Player(replayed, Map.of(), coverage -> {})) {
      player.write(output);
    }
    SurefireReports stored = new SurefireReports();
    for (SurefireEvents events = new SurefireEvents(ByteBuffer.wrap(replayed.toByteArray()));
        events.hasNext(); ) {
      stored.add(events.next());
    }
    return stored.outcomes;
  }

  private static String textOf(SurefireEvents.Event event, int field) {
    return field < event.fields().size()
            && event.fields().get(field) instanceof SurefireEvents.Text text
            && !text.octets().equals(NULL)
        ? new String(text.octets().getBytes(ISO_8859_1), UTF_8)
        : "";
  }
}
