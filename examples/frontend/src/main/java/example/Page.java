package example;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;

/** The shop's page, with the bundled script in it. */
public final class Page {
  private Page() {}

  public static String html() throws IOException {
    try (InputStream script = Page.class.getResourceAsStream("/static/app.js")) {
      return "<script>" + new String(script.readAllBytes(), StandardCharsets.UTF_8) + "</script>";
    }
  }
}
