package dev.buildsandbox.core.base;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import com.google.gson.stream.MalformedJsonException;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A parsed JSON value. Asking for the wrong type raises {@link IllegalArgumentException}. */
public record Json(@Nullable Object value) {
  private static final Json MISSING = new Json(null);

  public static Json read(Path file) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new NoSuchFileException(file.toString());
    }
    try (BufferedInputStream in = new BufferedInputStream(Files.newInputStream(file))) {
      // PowerShell saves what it downloads as UTF-16.
      in.mark(1);
      boolean wide = in.read() >= 0xfe;
      in.reset();
      JsonReader reader =
          new JsonReader(new InputStreamReader(in, (wide ? UTF_16 : UTF_8).newDecoder()));
      Json json = read(reader);
      if (reader.peek() != JsonToken.END_DOCUMENT) {
        throw new IOException("there is text after the JSON");
      }
      return json;
    } catch (CharacterCodingException e) {
      throw new IOException("it is not UTF-8", e);
    } catch (MalformedJsonException e) {
      // Gson's own advice is meant for programmers.
      throw new IOException(
          "it is not JSON"
              + String.valueOf(e.getMessage()).replaceFirst("(?s).*?( at line \\d+|$).*", "$1"),
          e);
    }
  }

  /** The reader limits the depth. */
  private static Json read(JsonReader reader) throws IOException {
    return switch (reader.peek()) {
      case BEGIN_OBJECT -> {
        Map<String, Json> fields = new HashMap<>(4);
        reader.beginObject();
        while (reader.hasNext()) {
          fields.put(reader.nextName().intern(), read(reader));
        }
        reader.endObject();
        yield new Json(fields);
      }
      case BEGIN_ARRAY -> {
        List<Json> items = new ArrayList<>();
        reader.beginArray();
        while (reader.hasNext()) {
          items.add(read(reader));
        }
        reader.endArray();
        yield new Json(items);
      }
      case STRING -> new Json(reader.nextString());
      case NUMBER -> new Json(reader.nextDouble());
      case BOOLEAN -> new Json(reader.nextBoolean());
      default -> {
        reader.skipValue();
        yield MISSING;
      }
    };
  }

  public Json get(String name) {
    return value instanceof Map<?, ?> fields && fields.get(name) instanceof Json field
        ? field
        : MISSING;
  }

  public boolean has(String name) {
    return get(name).value != null;
  }

  public List<String> names() {
    return value instanceof Map<?, ?> fields
        ? fields.keySet().stream().map(String::valueOf).toList()
        : List.of();
  }

  public String text() {
    return as(String.class);
  }

  public String textOr(String fallback) {
    return value == null ? fallback : text();
  }

  public long number() {
    return as(Double.class).longValue();
  }

  public boolean isTrue() {
    return value != null && as(Boolean.class);
  }

  /** The items of an array, or of none if it is missing. */
  public <T> List<T> map(Function<Json, T> convert) {
    List<T> converted = new ArrayList<>();
    for (Object item : value == null ? List.of() : as(List.class)) {
      converted.add(convert.apply((Json) item));
    }
    return converted;
  }

  private <T> T as(Class<T> type) {
    if (value == null || !type.isInstance(value)) {
      throw new IllegalArgumentException("a field is missing or has the wrong type");
    }
    return type.cast(value);
  }
}
