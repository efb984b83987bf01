package dev.buildsandbox.core.key;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReasonCollectorTest {
  @TempDir Path temp;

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
}
