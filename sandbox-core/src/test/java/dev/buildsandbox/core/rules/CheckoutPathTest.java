package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CheckoutPathTest {
  @TempDir Path temp;

  @Test
  void anotherCheckoutGetsAResultThatHoldsNoPath() throws IOException {
    MadeUpWork work = new MadeUpWork(trace -> trace.create("out", "some text"));
    work.in(new Project(temp, "first")).expectRelianceOn("checkout-path", EXECUTED);

    work.in(new Project(temp, "second")).expect(FROM_CACHE);
  }

  @Test
  void butNotOneThatHoldsThePathOfTheCheckout() throws IOException {
    MadeUpWork work = new MadeUpWork(trace -> trace.create("out", trace.root() + "/src"));
    work.in(new Project(temp, "first")).expect(EXECUTED);

    work.in(new Project(temp, "second")).expect(EXECUTED);
  }
}
