package dev.buildsandbox.maven.adapter;

import dev.buildsandbox.core.fork.StartedProcess;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The script with which Surefire and the plugins that use Plexus have a shell start a JVM. Behind
 * that shell, the JVM would lack our agent.
 */
public final class ShellLine {
  /** Older releases quote only the words that need it. Nothing here is special to a shell. */
  private static final String WORD =
      "(?![#~])(?:'[^']*+'|\"[^\"$`\\\\]*+\"|[\\w@%+=:,./^!#~\\P{ASCII}-]++)++";

  private static final Pattern SCRIPT =
      Pattern.compile("cd " + WORD + " && " + WORD + "(?: " + WORD + ")*+");

  private ShellLine() {}

  /**
   * The directory, the program and its arguments. Empty if the shell would do more than start that.
   */
  public static Optional<List<String>> wordsOf(StartedProcess shell) {
    List<String> arguments = shell.arguments();
    if (arguments.size() != 2
        || !arguments.get(0).equals("-c")
        || !SCRIPT.matcher(arguments.get(1)).matches()) {
      return Optional.empty();
    }
    List<String> words = new ArrayList<>();
    for (Matcher word = Pattern.compile(WORD).matcher(arguments.get(1).substring("cd ".length()));
        word.find(); ) {
      words.add(word.group().replaceAll("'([^']*)'|\"([^\"]*)\"", "$1$2"));
    }
    return words.get(0).startsWith("/") && words.get(1).startsWith("/")
        ? Optional.of(words)
        : Optional.empty();
  }
}
