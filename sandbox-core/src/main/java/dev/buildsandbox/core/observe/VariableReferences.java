package dev.buildsandbox.core.diagnose;

import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.declare.Command;
import dev.buildsandbox.core.resolve.Resolution;
import java.io.File;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.regex.Pattern;

/** A command's arguments and scripts, in which to look for the variables that it means to use. */
public record SourceText(String text) {
  private static final int MAX_FILE_BYTES = 256 * 1024;
  private static final int MAX_CHARS = 4 * 1024 * 1024;

  /** Has the start of each workspace file that the command line names, and of the further ones. */
  public static SourceText of(Resolution resolved, Collection<String> furtherFiles) {
    Command command = resolved.command();
    StringBuilder text = new StringBuilder(String.join(" ", command.arguments()));
    Set<File> files = new LinkedHashSet<>();
    files.add(new File(String.valueOf(resolved.program().path())));
    for (String word : command.arguments()) {
      files.add(
          new File(word).isAbsolute()
              ? new File(word)
              : new File(command.workingDirectory().toFile(), word));
    }
    for (String name : furtherFiles) {
      files.add(resolved.layout().workspace().resolve(name).toFile());
    }
    for (File file : files) {
      if (file.isFile()
          && file.canRead()
          && resolved.layout().isMirrored(file.toPath().normalize())
          && text.length() < MAX_CHARS) {
        try {
          text.append('\n').append(Octets.startOf(file.toPath(), MAX_FILE_BYTES));
        } catch (IOException e) {
          /* It is only a source of guesses. */
        }
      }
    }
    return new SourceText(text.toString());
  }

  /** In the way of a shell, make, node, Python, Perl, awk, Ruby, C or Java. */
  public boolean refersTo(String name) {
    return text.contains(name)
        && Pattern.compile(
                "(\\$[{(]?#?|(?i:env(iron)?(\\.get|\\.fetch)?)[.\\[({]['\"]?)"
                    + Pattern.quote(name)
                    + "(?!\\w)")
            .matcher(text)
            .find();
  }
}
