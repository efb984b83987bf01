package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AboveTheCheckoutTest {
  @TempDir Path temp;

  @Test
  void eachCheckoutIsJudgedByWhatLiesAboveItself() throws IOException {
    MadeUpWork work =
        new MadeUpWork(trace -> trace.at(trace.root().resolveSibling(".toolrc")).probed());
    work.in(new Project(temp, "a/checkout")).expectRelianceOn("above-the-checkout", EXECUTED);

    work.in(new Project(temp, "b/checkout")).expect(FROM_CACHE);
    work.in(new Project(temp, "c/checkout")).write("../.toolrc", "strict").expect(EXECUTED);
  }
}
