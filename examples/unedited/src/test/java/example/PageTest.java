package example;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import org.junit.jupiter.api.Test;

class PageTest {
  @Test
  void thePriceHasACurrency() throws IOException {
    try (InputStream page = getClass().getResourceAsStream("/static/index.html")) {
      assertTrue(new String(page.readAllBytes(), UTF_8).matches("(?s).*3 [A-Z]{3}.*"));
    }
  }
}
