package dev.buildsandbox.core.env;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.SandboxException;
import java.io.IOException;
import java.io.InputStream;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Properties;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Reads a properties file as an editor may have saved it. */
public final class PropertiesFile {
  private static final int MAX_BYTES = 1024 * 1024;

  private PropertiesFile() {}

  public static Map<String, String> read(Path file, Consumer<String> warnings) {
    if (!Files.isRegularFile(file)) {
      return Map.of();
    }
    Properties properties = new Properties();
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MAX_BYTES + 1);
      if (bytes.length > MAX_BYTES) {
        throw new IOException("it is larger than 1 MiB");
      }
      String text =
          decode(
                  bytes,
                  line ->
                      warnings.accept(
                          "line %s of %s is not UTF-8, and is read as Latin-1, which garbles any other code page. Save the file as UTF-8."
                              .formatted(line, file)))
              .replace("\ufeff", "");
      if (text.indexOf('\0') >= 0) {
        throw new IOException("it is not text");
      }
      properties.load(new StringReader(text));
    } catch (IOException | IllegalArgumentException e) {
      throw new SandboxException(
          "cannot read %s: %s. It should hold lines such as sandbox.isolation=auto, with each backslash doubled."
              .formatted(file, SandboxException.describe(e)));
    }
    Map<String, String> values = new TreeMap<>();
    for (String key : properties.stringPropertyNames()) {
      values.put(trim(key), trim(properties.getProperty(key)));
    }
    values.remove("");
    return values;
  }

  /** Removes white space, and the no-break spaces that come with text copied from a web page. */
  private static String trim(String text) {
    return text.replaceAll("^[\\s\\h]++|(?<![\\s\\h])[\\s\\h]++$", "");
  }

  /** The encoding of a file in UTF-16. Any other gets Latin-1, which keeps each byte as it is. */
  public static Charset keepingCharsetOf(byte[] bytes) {
    if (bytes.length >= 2
        && (bytes[1] == 0 || (bytes[0] == (byte) 0xff && bytes[1] == (byte) 0xfe))) {
      return UTF_16LE;
    }
    return (bytes.length >= 2
            && (bytes[0] == 0 || (bytes[0] == (byte) 0xfe && bytes[1] == (byte) 0xff)))
        ? UTF_16BE
        : ISO_8859_1;
  }

  private static String decode(byte[] bytes, Consumer<Integer> notUtf8) {
    Charset charset = keepingCharsetOf(bytes);
    if (!charset.equals(ISO_8859_1)) {
      return new String(bytes, charset);
    }
    // Line by line, since two editors may have had a hand in one file.
    StringJoiner text = new StringJoiner("\n");
    int number = 0;
    for (String line : new String(bytes, ISO_8859_1).split("\n", -1)) {
      number++;
      try {
        text.add(UTF_8.newDecoder().decode(ByteBuffer.wrap(line.getBytes(ISO_8859_1))));
      } catch (CharacterCodingException e) {
        text.add(line);
        if (!line.matches("(?s)\\s*[#!].*")) {
          notUtf8.accept(number);
        }
      }
    }
    return text.toString();
  }
}
