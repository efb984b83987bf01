package dev.buildsandbox.core.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.GsonBuilder;
import com.google.gson.JsonParseException;
import com.google.gson.Strictness;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.ByteOrderMark;
import org.apache.commons.io.Charsets;
import org.apache.commons.io.input.BOMInputStream;
import org.jspecify.annotations.Nullable;

/** Reads JSON files into records. */
public final class Json {
  private Json() {}

  /** A field that the file lacks is null, and one that the record lacks is ignored. */
  public static <T> T read(Path file, Class<T> type) throws IOException {
    if (!Files.isRegularFile(file)) {
      throw new NoSuchFileException(file.toString());
    }
    try (Reader text = open(file)) {
      T value = new GsonBuilder().setStrictness(Strictness.STRICT).create().fromJson(text, type);
      if (value == null) {
        throw new IOException("it is empty");
      }
      return value;
    } catch (JsonParseException e) {
      throw new IOException(describe(e), e);
    }
  }

  /** Takes a list that a file has left out for an empty one. */
  public static <T> List<T> orNone(@Nullable List<T> items) {
    return items == null ? List.of() : items;
  }

  /** Throws an {@link IllegalArgumentException} if the file has left the field out. */
  public static <T> T required(@Nullable T field) {
    if (field == null) {
      throw new IllegalArgumentException("a field is missing");
    }
    return field;
  }

  /**
   * PowerShell saves what it downloads as UTF-16. The decoder refuses bytes that a reader would
   * silently replace.
   */
  private static Reader open(Path file) throws IOException {
    BOMInputStream in =
        BOMInputStream.builder()
            .setPath(file)
            .setByteOrderMarks(ByteOrderMark.UTF_8, ByteOrderMark.UTF_16LE, ByteOrderMark.UTF_16BE)
            .get();
    return new InputStreamReader(
        in, Charsets.toCharset(in.getBOMCharsetName(), UTF_8).newDecoder());
  }

  /** Gson's own advice is meant for programmers. */
  private static String describe(JsonParseException failure) {
    String place =
        String.valueOf(failure.getMessage()).replaceFirst("(?s).*?( at line \\d+|$).*", "$1");
    Throwable cause = failure.getCause();
    return cause instanceof CharacterCodingException
        ? "it is not UTF-8"
        : (cause instanceof IOException ? "it is not JSON" : "a field has the wrong type") + place;
  }
}
