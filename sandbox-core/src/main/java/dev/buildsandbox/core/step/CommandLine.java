package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.SandboxException;
import java.util.ArrayList;
import java.util.List;

/** Splits a line into arguments. Quotes group and are removed, and a backslash is literal. */
public final class CommandLine {
  private CommandLine() {}

  public static List<String> split(String line) {
    List<String> words = new ArrayList<>();
    StringBuilder word = new StringBuilder();
    boolean inWord = false;
    char quote = 0;
    for (int i = 0; i <= line.length(); i++) {
      char next = i < line.length() ? line.charAt(i) : ' ';
      if (quote == 0 && Character.isWhitespace(next)) {
        if (inWord) {
          words.add(word.toString());
        }
        word.setLength(0);
        inWord = false;
      } else {
        inWord = true;
        if (next == quote) {
          quote = 0;
        } else if (quote == 0 && (next == '"' || next == '\'')) {
          quote = next;
        } else {
          word.append(next);
        }
      }
    }
    if (quote != 0) {
      throw new SandboxException(
          "<commandlineArgs> opens a "
              + quote
              + " and does not close it. Close it, or put it inside the other kind of quote.");
    }
    return words;
  }
}
