package dev.buildsandbox.core.key;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReasonCollectorTest {
  @TempDir Path temp;

  @Test
  void aKeyWithoutTheNamesOfVariablesHasNotLostThem() {
    Digest same = Digest.of(new byte[0]);
    Fingerprint withNames =
        new Fingerprint(
            same, new TreeMap<>(), same, new TreeMap<>(), new TreeSet<>(Set.of("EDITOR")));
    Fingerprint byName =
        new Fingerprint(
            same,
            new TreeMap<>(Map.of("variables", "by name")),
            same,
            new TreeMap<>(),
            new TreeSet<>());
    ReasonCollector collector = new ReasonCollector();

    collector.compare(withNames, byName);

    assertThat(collector.reasons())
        .extracting(Reason::describe)
        .containsExactly("the plugin's way of observing variables changed");
  }

  @Test
  void theNameThatADirectoryHasGainedIsGivenHereAndInAFreshCheckout() {
    MadeUpWork work = new MadeUpWork(trace -> trace.at("src").listed());
    Project first = work.in(new Project(temp, "first")).write("src/a.txt", "");
    first.expect(EXECUTED);

    assertThat(first.write("src/b.txt", "").expect(EXECUTED).summary())
        .contains("the names in src/ changed: b.txt is new");

    Project second =
        work.in(new Project(temp, "second"))
            .write("src/a.txt", "")
            .write("src/b.txt", "")
            .write("src/c.txt", "");
    assertThat(second.expect(EXECUTED).summary()).contains("the names in src/ changed");
  }

  @Test
  void aPlaceOnTheClassPathIsBlamedOnlyWhileTheCommandIsTheSame() {
    ReasonCollector collector = new ReasonCollector();
    collector.add(Reason.Kind.INPUT_REMOVED, "${classpath}/1!/Cart.class");
    assertThat(collector.reasons())
        .extracting(Reason::kind)
        .containsExactly(Reason.Kind.INPUT_REMOVED);

    collector.commandDiffers();
    assertThat(collector.reasons())
        .extracting(Reason::kind)
        .containsExactly(Reason.Kind.COMMAND_CHANGED);
  }

  @Test
  void aRunIsCountedUnderItsFirstReasonOtherThanBeingTheFirstHere() {
    Reason first = Reason.of(Reason.Kind.FIRST_RUN);
    Reason edit = new Reason(Reason.Kind.INPUT_CHANGED, "a");
    assertThat(Reason.leading(List.of(first, edit, new Reason(Reason.Kind.OUTPUT_CHANGED, "b"))))
        .contains(edit);
    assertThat(Reason.leading(List.of(first))).contains(first);
  }
}
