package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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

    assertThat(work.in(new Project(temp, "second")).expect(EXECUTED).summary())
        .contains("the checkout's path changed, and out holds it");
  }

  @ParameterizedTest
  @CsvSource({
    "shop-core/target/marker, '', FROM_CACHE",
    "out, com.acme.shop.CartTest passed, FROM_CACHE",
    "out, com/acme/shop/Cart.class, FROM_CACHE",
    "out, name: shop, EXECUTED",
    "out, shop-1.0.tgz, EXECUTED",
    "shop-core/target/shop.log, '', EXECUTED"
  })
  void aNameThatTheProjectHasAnywhereIsNoEvidenceOfTheCheckoutsName(
      String output, String content, Outcome elsewhere) {
    String source = "shop-core/target/com/acme/shop/Cart.class";
    MadeUpWork work =
        new MadeUpWork(
            trace -> {
              trace.read(source);
              trace.create(output, content);
            });
    work.in(new Project(temp, "shop")).write(source, "").expect(EXECUTED);

    work.in(new Project(temp, "other")).write(source, "").expect(elsewhere);
  }
}
