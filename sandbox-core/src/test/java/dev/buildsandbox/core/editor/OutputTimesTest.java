package dev.buildsandbox.core.editor;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.ownership.Change;
import dev.buildsandbox.core.ownership.Decision;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.ownership.Ownership;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class OutputTimesTest {
  private static final long CLOCK = 1_000_000_000_000L;

  /** Each output is its name, its microsecond in the result, and its present time or "new". */
  private static Map<String, Long> times(String... outputs) {
    List<Entry> entries = new ArrayList<>();
    List<Change> changes = new ArrayList<>();
    Map<String, Snapshot.Item> now = new HashMap<>();
    for (String output : outputs) {
      String[] words = output.split(" ", -1);
      FileStatus status =
          new FileStatus(0100644, 0, words[2].equals("new") ? 0 : Long.parseLong(words[2]), 0, 0);
      Entry entry =
          Entry.file(words[0], Digest.of(new byte[0]), status).with(0, Long.parseLong(words[1]));
      entries.add(entry);
      if (words[2].equals("new")) {
        changes.add(new Change(Change.Kind.WRITE, entry));
      } else {
        now.put(words[0], new Snapshot.Item(entry, status));
      }
    }
    return OutputTimes.of(
        new Decision(FileEffects.of(entries), now, changes, new Ownership(List.of())),
        path -> false,
        CLOCK);
  }

  @Test
  void newFilesGetTheCurrentTimeInTheCommandsOrder() {
    Map<String, Long> times = times("a.o 9000000 new", "b.o 9000000 new", "z.c 0 new");
    assertThat(times.get("z.c")).isEqualTo(CLOCK);
    assertThat(times.get("a.o"))
        .isEqualTo(times.get("b.o"))
        .isBetween(CLOCK + 1, CLOCK + 10_000_000);
  }

  @Test
  void aFileInPlaceIsRenewedOnlyIfItMayBeMadeFromANewerOne() {
    assertThat(
            times("early.o 0 5", "A.java 10 new", "B.java 20 5", "a.o 30 5", "Late.java 900000 5"))
        .containsOnlyKeys("A.java", "a.o", "Late.java");
    assertThat(times("z.c 0 7", "a.o 10 5")).containsOnlyKeys("a.o");
    assertThat(times("z.c 0 5", "a.o 10 7")).isEmpty();
  }
}
