package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;

class ConfigTest {
  @Test
  void theUrlOfThisBuildIsBakedIn() throws Exception {
    String url = System.getenv().getOrDefault("API_URL", "http://localhost:8080");
    try (InputStream in = ConfigTest.class.getResourceAsStream("/config.json")) {
      assertEquals(
          "{\"apiUrl\":\"" + url + "\",\"retries\":3}",
          new String(in.readAllBytes(), StandardCharsets.UTF_8));
    }
  }
}
