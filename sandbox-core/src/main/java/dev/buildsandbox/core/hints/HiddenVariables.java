package dev.buildsandbox.core.hints;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.Credentials;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.resolve.Resolver;
import dev.buildsandbox.core.resolve.VariableReferences;
import dev.buildsandbox.core.trace.MissedLookups;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.regex.Pattern;

/** Which of the variables that are set, and hidden from a command, it would have used. */
public final class HiddenVariables {
  private final Resolution resolved;
  private final Settings settings;
  private final Map<String, String> files;
  private final SortedSet<String> hidden;

  /** The files are the states of those that it used. */
  public HiddenVariables(Resolution resolved, Settings settings, Map<String, String> files) {
    this.resolved = resolved;
    this.settings = settings;
    this.files = files;
    this.hidden = new TreeSet<>(resolved.environment().hidden());
    for (Variable variable : settings.variables()) {
      hidden.add(variable.name());
    }
    hidden.removeAll(resolved.environment().variables().keySet());
    hidden.removeIf(Base::isIncidental);
  }

  public static String ruleFor(String name) {
    return Words.element(
        Credentials.isLikelyVariable(name) ? "secret" : "allow",
        name.matches("\\w+") ? name : Pattern.quote(name));
  }

  public SortedSet<String> all() {
    return hidden;
  }

  /**
   * The hidden variables that are known to matter to a tool that the command ran, also behind a
   * script.
   */
  public SortedSet<String> ofTools() {
    SortedSet<String> wanted = new TreeSet<>();
    Set<String> programs = hidden.isEmpty() ? Set.of() : programs();
    for (KnownTool tool : hidden.isEmpty() ? List.<KnownTool>of() : KnownTool.ALL) {
      if (tool.isAmong(programs, files.keySet())) {
        wanted.addAll(hidden.stream().filter(tool::caresFor).toList());
      }
    }
    return wanted;
  }

  /** The loader's search path, if it has a library of a name that the command loaded or missed. */
  public Set<String> ofLibraries() {
    Value path = settings.process().get("LD_LIBRARY_PATH");
    if (path == null || !hidden.contains("LD_LIBRARY_PATH")) {
      return Set.of();
    }
    for (Path directory :
        SearchPath.directories(path.text(), resolved.invocation().workingDirectory())) {
      for (String name : files.keySet()) {
        File library = new File(directory.toFile(), name.substring(name.lastIndexOf('/') + 1));
        if (library.getName().contains(".so")
            && library.isFile()
            && !files.containsKey(Directories.real(library.toPath()).toString())) {
          return Set.of("LD_LIBRARY_PATH");
        }
      }
    }
    return Set.of();
  }

  /**
   * The hidden variables that the command's arguments, or the project's files that it read, refer
   * to.
   */
  public SortedSet<String> referredTo(MissedLookups missedLookups) throws IOException {
    SortedSet<String> wanted = new TreeSet<>(hidden);
    if (missedLookups.areKnown()) {
      wanted.removeIf(name -> !missedLookups.refersTo(name));
    } else if (!wanted.isEmpty()) {
      wanted.retainAll(VariableReferences.in(resolved, List.of()));
    }
    return wanted;
  }

  List<String> namedIn(String output) {
    return hidden.stream()
        .filter(
            name ->
                name.length() > 2
                    && Pattern.compile("(?<!\\w)" + Pattern.quote(name) + "(?!\\w)")
                        .matcher(output)
                        .find())
        .toList();
  }

  /** A hint for each tool that ran without its profile, and so missed its installations. */
  List<String> lackingDefaults() {
    List<String> hints = new ArrayList<>();
    List<String> present =
        files.keySet().stream()
            .filter(name -> !FileState.ABSENT.text().equals(files.get(name)))
            .toList();
    for (KnownTool tool :
        resolved.environment().hasPrivateHome() ? KnownTool.ALL : List.<KnownTool>of()) {
      KnownTool.Installations own = tool.installationsBehind(programs(), present).orElse(null);
      Path directory = own == null ? null : Resolver.realHome(settings).resolve(own.directory());
      if (own != null
          && directory != null
          && Files.isDirectory(directory)
          && !resolved.environment().variables().containsKey(own.variable())
          && !hidden.contains(own.variable())) {
        hints.add(
            Hint.of(
                "It ran %s, which looks for its toolchains in the private HOME unless %s is set"
                    .formatted(tool.name(), own.variable()),
                List.of(
                    Words.element(
                        "set",
                        own.variable()
                            + "="
                            + directory
                                .toString()
                                .replace(
                                    System.getProperty("user.home") + "/", "${user.home}/")))));
      }
    }
    return hints;
  }

  private Set<String> programs() {
    Set<String> tools = new HashSet<>(Set.of(KnownTool.nameOf(resolved.invocation().name())));
    for (Map.Entry<String, String> file : files.entrySet()) {
      String state = file.getValue();
      if (state.startsWith(FileState.Type.PROGRAM.label())
          || state.startsWith(FileState.Type.LINK.label())) {
        tools.add(KnownTool.nameOf(file.getKey()));
      }
    }
    return tools;
  }
}
