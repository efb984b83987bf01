package dev.buildsandbox.core.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.Words;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The {@code #!} line of a program file.
 *
 * @param words the interpreter and its arguments; empty if there is no such line
 * @param text whether the file is text, and so a script for the shell if it names no interpreter
 */
public record ScriptHeader(List<String> words, boolean text, boolean carriageReturn) {
  public static ScriptHeader of(Path program) throws IOException {
    String head;
    try (InputStream in = Files.newInputStream(program)) {
      head = new String(in.readNBytes(256), UTF_8);
    } catch (AccessDeniedException executeOnly) {
      return new ScriptHeader(List.of(), false, false);
    }
    int newline = head.indexOf('\n');
    String line = newline < 0 ? head : head.substring(0, newline);
    List<String> words = Words.split(line.startsWith("#!") ? line.substring(2) : "", " \t\r\f");
    boolean text = !words.isEmpty() || head.indexOf('\0') < 0;
    return new ScriptHeader(words, text, text && line.endsWith("\r"));
  }

  /** The program that {@code #!/usr/bin/env NAME} looks up. */
  public @Nullable String programOnPath() {
    return words.size() > 1 && words.get(0).endsWith("/env") && !words.get(1).startsWith("-")
        ? words.get(1)
        : null;
  }
}
