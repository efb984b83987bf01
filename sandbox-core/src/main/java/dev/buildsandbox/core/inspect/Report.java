package dev.buildsandbox.core.inspect;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.gson.FormattingStyle;
import com.google.gson.stream.JsonWriter;
import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestWriter;
import java.io.BufferedWriter;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStreamWriter;
import java.io.StringWriter;
import java.io.Writer;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Writes {@code report.json} and a page that needs nothing but itself. */
public record Report(String project, List<Manifest> actions) {
  /** Lists are cut for the page, which must stay quick. The JSON has all of them. */
  private static final int MAX_LISTED = 200;

  /** Returns the page. */
  public Path write(Path directory) throws IOException {
    Instant now = Instant.now().truncatedTo(ChronoUnit.SECONDS);
    AtomicFiles.deleteLeftovers(directory);
    AtomicFiles.write(
        directory.resolve("report.json"),
        out -> {
          Writer text = new BufferedWriter(new OutputStreamWriter(out, UTF_8));
          JsonWriter json = new JsonWriter(text);
          json.setFormattingStyle(FormattingStyle.PRETTY);
          writeActions(json, now, Integer.MAX_VALUE).endObject();
          text.append('\n').flush();
        });
    String style = resource("report.css");
    String script = resource("report.js");
    Map<String, String> parts =
        Map.of(
            "style",
            style,
            "script",
            script,
            "data",
            pageData(now),
            "policy",
            "default-src 'none'; style-src " + hashOf(style) + "; script-src " + hashOf(script));
    String page =
        Pattern.compile("\\{\\{(\\w+)}}")
            .matcher(resource("report.html"))
            .replaceAll(
                found -> Matcher.quoteReplacement(requireNonNull(parts.get(found.group(1)))));
    AtomicFiles.write(directory.resolve("index.html"), out -> out.write(page.getBytes(UTF_8)));
    return directory.resolve("index.html");
  }

  private String pageData(Instant now) throws IOException {
    StringWriter text = new StringWriter();
    JsonWriter json = new JsonWriter(text);
    // With every '<' escaped, no text of a user's can end the script element.
    json.setHtmlSafe(true);
    writeActions(json, now, MAX_LISTED).name("totals").beginArray();
    for (Manifest action : actions) {
      json.beginObject();
      json.name("reasons").value(action.reasons().size());
      json.name("inputs")
          .value(action.definition() == null ? 0 : action.definition().inputs().size());
      json.name("outputs").value(action.effects().outputs().size());
      json.name("discarded").value(action.effects().discarded().size());
      json.name("files").value(action.effects().files().size());
      json.name("directories").beginArray();
      for (Map.Entry<String, Long> group :
          FileSummary.byDirectory(action.effects().files().keySet()).stream()
              .limit(MAX_LISTED)
              .toList()) {
        json.beginArray()
            .value(group.getKey())
            .value(Words.count(group.getValue(), "path"))
            .endArray();
      }
      json.endArray();
      json.endObject();
    }
    json.endArray().endObject();
    return text.toString();
  }

  private JsonWriter writeActions(JsonWriter json, Instant now, int limit) throws IOException {
    json.beginObject();
    json.name("schema").value(1);
    json.name("project").value(project);
    json.name("created").value(now.toString());
    json.name("actions").beginArray();
    for (Manifest manifest : actions) {
      ManifestWriter.write(manifest, json, limit);
    }
    return json.endArray();
  }

  private static String hashOf(String text) {
    return "'sha256-"
        + Base64.getEncoder().encodeToString(Digest.newSha256().digest(text.getBytes(UTF_8)))
        + "'";
  }

  private static String resource(String name) throws IOException {
    try (InputStream in = requireNonNull(Report.class.getResourceAsStream(name))) {
      return new String(in.readAllBytes(), UTF_8).replace("\r", "");
    }
  }
}
