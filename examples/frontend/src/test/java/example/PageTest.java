package example;

import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import org.junit.jupiter.api.Test;

class PageTest {
  @Test
  void thePageHasTheScript() throws IOException {
    assertTrue(Page.html().contains("function price("));
  }
}
