package dev.buildsandbox.maven.surefire.dialect;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Words;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * How Surefire writes its commands to the standard input of a JVM. Strings here have a character
 * for each byte.
 */
public enum CommandFormat {
  /** Up to 3.0.0-M4: a number and a length, of four bytes each, and the argument. */
  NUMBERED("\0\0\0(?<kind>[\0-\5])(?<length>\0\0..)(?<text>)"),

  /** 3.0.0-M5: words with colons between them. */
  WORDS(
      ":maven-surefire-command:(?<kind>[a-z-]+):(?:(?<=run-testclass:|shutdown:)(?<text>[^:]*):|(?<!run-testclass:|shutdown:))(?<length>)"),

  /** From 3.0.0-M6 on: each word has its length before it. */
  FRAMED(
      ":maven-surefire-command:.:(?<kind>[a-z-]+):(?:(?<=run-testclass:|shutdown:).{0,32}?UTF-8:(?<length>\0\0..):|(?<!run-testclass:|shutdown:))(?<text>)");

  private final String head;

  CommandFormat(String head) {
    this.head = head;
  }

  /**
   * The commands at the start of the input, of which the last may have arrived only in part and is
   * then left out.
   */
  public List<Command> read(String input) {
    List<Command> commands = new ArrayList<>();
    Matcher found = Pattern.compile(head, Pattern.DOTALL).matcher(input);
    for (int at = 0; at < input.length(); ) {
      if (!found.region(at, input.length()).lookingAt()) {
        if (!found.hitEnd()) {
          commands.add(new Command(Command.Kind.UNKNOWN, "", input.substring(at)));
        }
        break;
      }
      String length = requireNonNullElse(found.group("length"), "");
      int textEnd =
          found.end()
              + (length.isEmpty() ? 0 : ByteBuffer.wrap(length.getBytes(ISO_8859_1)).getInt());
      int end = textEnd + (this == FRAMED && !length.isEmpty() ? 1 : 0);
      if (end > input.length()) {
        break;
      }
      commands.add(
          new Command(
              kindOf(requireNonNull(found.group("kind"))),
              requireNonNullElse(found.group("text"), "") + input.substring(found.end(), textEnd),
              input.substring(at, end)));
      at = end;
    }
    return commands;
  }

  private Command.Kind kindOf(String word) {
    Command.Kind[] kinds = Command.Kind.values();
    return this == NUMBERED
        ? kinds[word.charAt(0)]
        : Stream.of(kinds)
            .filter(kind -> Words.label(kind).equals(word))
            .findFirst()
            .orElse(Command.Kind.UNKNOWN);
  }
}
