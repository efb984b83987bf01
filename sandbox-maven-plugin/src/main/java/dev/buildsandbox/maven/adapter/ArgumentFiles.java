package dev.buildsandbox.maven.adapter;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.fork.StartedProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * The arguments of a process, with the lines of each file of arguments in that file's place. The
 * plugins give such files random names, and the paths in them are then portable.
 */
public record ArgumentFiles(List<String> arguments, List<Path> files) {
  /** Tells the name of the file that an argument stands for, given the argument before it. */
  public interface Finder {
    Optional<String> fileIn(String argument, String previous);
  }

  public static ArgumentFiles of(StartedProcess process, Finder finder) throws IOException {
    ArgumentFiles all = new ArgumentFiles(new ArrayList<>(), new ArrayList<>());
    String previous = "";
    for (String argument : process.arguments()) {
      Optional<String> name = finder.fileIn(argument, previous);
      if (name.isPresent()) {
        Path file = Directories.real(process.directory().resolve(name.get()));
        all.files.add(file);
        all.arguments.addAll(new Value(Files.readString(file, ISO_8859_1)).text().lines().toList());
      } else {
        all.arguments.add(argument);
      }
      previous = argument;
    }
    return all;
  }

  /** Finds the arguments that start with an at sign, and whose rest matches. */
  public static Finder afterAtSign(String pattern) {
    return (argument, previous) ->
        argument.matches("@(" + pattern + ")")
            ? Optional.of(argument.substring(1))
            : Optional.empty();
  }
}
