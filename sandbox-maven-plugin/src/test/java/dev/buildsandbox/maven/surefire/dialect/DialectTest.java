package dev.buildsandbox.maven.surefire.dialect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/**
 * The streams are in the forms that each release's source gives them. SurefireSetupsIT runs the
 * releases themselves.
 */
class DialectTest {
  private static final String PRINTED = new String("/a,b \\ é".getBytes(UTF_8), ISO_8859_1);

  /** Noise, a property, some output, a test that fails and then passes, and the last event. */
  private static final Map<Dialect, String> STREAMS =
      Map.of(
          Dialect.SINCE_2_12_4,
              """
  noise
  I,1,user.dir,\\/a\\u002Cb
  3,0001,\\/a\\u002Cb \\\\ \\uFFC3\\uFFA9
  8,1,ATest,one,null,null,3,no,ATest.one,trace\\n\\tat
  6,1,ATest,one,null,null,null
  Z,0,BYE!
  """,
          Dialect.SINCE_2_20,
              """
  noise
  I,1,user.dir,/a\\002Cb
  3,1,UTF-8,/a\\2Cb \\5C \\C3\\A9
  8,1,ATest,one,null,null,3,no,ATest.one,trace\\000A
  6,1,ATest,one,null,null,null
  Z,0,BYE!
  """,
          Dialect.SINCE_3_M4,
              """
  noise:maven:surefire:std:out:sys-prop:normal-run:UTF-8:dXNlci5kaXI=:L2EsYg==
  :maven:surefire:std:out:std-out-stream:normal-run:UTF-8:L2EsYiBcIMOp
  :maven:surefire:std:out:test-failed:normal-run:UTF-8:QVRlc3Q=:-:b25l:-:-:-:1234:bm8=:-:-
  :maven:surefire:std:out:test-succeeded:normal-run:UTF-8:QVRlc3Q=:-:b25l:-:-:-:12:-:-:-
  :maven:surefire:std:out:bye
  """,
          Dialect.SINCE_3_M5,
              """
  noise:maven-surefire-event:sys-prop:normal-run:UTF-8:dXNlci5kaXI=:L2EsYg==:
  :maven-surefire-event:std-out-stream:normal-run:UTF-8:L2EsYiBcIMOp:
  :maven-surefire-event:test-failed:normal-run:UTF-8:QVRlc3Q=:-:b25l:-:-:-:1234:bm8=:-:-:
  :maven-surefire-event:test-succeeded:normal-run:UTF-8:QVRlc3Q=:-:b25l:-:-:-:12:-:-:-:
  :maven-surefire-event:bye:
  """);

  @ParameterizedTest
  @EnumSource(names = {"SINCE_2_12_4", "SINCE_2_20", "SINCE_3_M4", "SINCE_3_M5"})
  void eventsAreFreedOfTheirEscapesAndWrittenBackAlike(Dialect dialect) {
    EventFormat format = dialect.events();
    List<Event> events = read(format, STREAMS.get(dialect));

    assertThat(events)
        .map(Event::type)
        .containsExactly("", "sys-prop", "std-out-stream", "test-failed", "test-succeeded", "bye");
    assertThat(events.get(1).fields()).map(Event.Piece::octets).containsExactly("user.dir", "/a,b");
    assertThat(events.get(2).fields()).map(Event.Piece::octets).containsExactly(PRINTED);
    assertThat(events.subList(3, 5))
        .map(event -> event.test() + " " + event.isRerun())
        .containsExactly("ATest#one false", "ATest#one true");
    String written =
        events.stream()
            .map(
                event ->
                    event.header()
                        + event.fields().stream().map(format::write).collect(Collectors.joining())
                        + (event.type().isEmpty() ? "" : format.end()))
            .collect(Collectors.joining());
    assertThat(read(format, written)).isEqualTo(events);
  }

  @ParameterizedTest
  @EnumSource
  void eachReadsItsOwnSignals(Dialect dialect) {
    EventFormat format = dialect.events();

    assertThat(read(format, format.signal(Event.NEXT_TEST) + format.signal(Event.BYE)))
        .map(Event::type)
        .containsExactly("next-test", "bye");
  }

  @ParameterizedTest
  @EnumSource
  void aCommandCountsOnlyOnceItHasArrivedWhole(CommandFormat format) {
    List<String> commands =
        switch (format) {
          case NUMBERED -> List.of("\0\0\0\0\0\0\0\5ATest", "\0\0\0\1\0\0\0\0");
          case WORDS ->
              List.of(
                  ":maven-surefire-command:run-testclass:ATest:",
                  ":maven-surefire-command:testset-finished:");
          case FRAMED ->
              List.of(
                  ":maven-surefire-command:\15:run-testclass:\5:UTF-8:\0\0\0\5:ATest:",
                  ":maven-surefire-command:\20:testset-finished:");
        };
    String input = String.join("", commands);

    assertThat(format.read(input))
        .containsExactly(
            new Command(Command.Kind.RUN_TESTCLASS, "ATest", commands.get(0)),
            new Command(Command.Kind.TESTSET_FINISHED, "", commands.get(1)));
    for (int cut = 0; cut < input.length(); cut++) {
      assertThat(format.read(input.substring(0, cut)))
          .hasSize(cut < commands.get(0).length() ? 0 : 1);
    }
    assertThat(format.read("other")).map(Command::kind).containsExactly(Command.Kind.UNKNOWN);
  }

  @ParameterizedTest
  @CsvSource({
    "2.12.3,",
    "2.12.4, SINCE_2_12_4",
    "2.19.1, SINCE_2_16",
    "3.0.0-M3, SINCE_2_20",
    "3.0.0-M9, SINCE_3_M6",
    "3.0.0, SINCE_3_M6",
    "4.0.0-beta-1, SINCE_3_M6"
  })
  void aVersionHasTheDialectThatStartedLast(String version, Dialect expected) {
    assertThat(Dialect.of(version)).isEqualTo(Optional.ofNullable(expected));
  }

  private static List<Event> read(EventFormat format, String stream) {
    List<Event> events = new ArrayList<>();
    format.read(ByteBuffer.wrap(stream.getBytes(ISO_8859_1))).forEachRemaining(events::add);
    return events;
  }

  @Test
  void aFailureAfterACarriageReturnIsSeen() {
    assertThat(read(Dialect.SINCE_2_20.events(), "50%\r8,1,ATest,one,null,null,3\n"))
        .map(Event::type)
        .containsExactly("", "test-failed");
  }
}
