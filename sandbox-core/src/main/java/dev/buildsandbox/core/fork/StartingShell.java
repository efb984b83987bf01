package dev.buildsandbox.core.fork;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.ProcessEnvironment;
import dev.buildsandbox.core.env.Value;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * A shell that only changes to a directory and starts a program there. It changes the variables on
 * the way, and each kind of shell does that differently.
 */
public final class StartingShell {

  private static final String ENV = "/usr/bin/env";
  private static final Pattern SHELL_NAME = Pattern.compile("[A-Za-z_]\\w*");
  private static final Set<String> RESET_BY_DASH = Set.of("IFS", "LINENO", "OPTIND", "PPID");

  private final StartedProcess shell;

  public StartingShell(StartedProcess shell) {
    this.shell = shell;
  }

  /** The program's process, as the shell would have started it. The paths are absolute. */
  public StartedProcess skipTo(Path directory, List<String> line) throws IOException {
    // What dash does is known, which spares most builds a process.
    boolean isKnown =
        shell.executable().orElseThrow().toRealPath().endsWith("dash")
            && Collections.disjoint(shell.variables().keySet(), RESET_BY_DASH);
    return shell.with(
        directory, line, isKnown ? afterDash(directory) : ask(directory, line.get(0)));
  }

  private Map<String, Value> afterDash(Path directory) {
    Map<String, Value> variables = new HashMap<>(shell.variables());
    variables.keySet().removeIf(name -> !SHELL_NAME.matcher(name).matches());
    Path start = Directories.real(shell.directory());
    Value inherited = variables.get("PWD");
    boolean isRight =
        inherited != null
            && inherited.octets().startsWith("/")
            && Directories.real(Path.of(inherited.text())).equals(start);
    variables.put("OLDPWD", inherited != null && isRight ? inherited : Value.of(start.toString()));
    variables.put("PWD", Value.of(directory.normalize().toString()));
    return variables;
  }

  /** Has the shell start env in the program's place. */
  private Map<String, Value> ask(Path directory, String program) throws IOException {
    String script = "cd " + Words.shellWord(directory.toString()) + " && " + ENV + " -0";
    StartedProcess probe =
        shell.with(shell.directory(), List.of(shell.program(), "-c", script), shell.variables());
    Process process = ForkHook.startUnmarked(probe);
    try (InputStream out = process.getInputStream()) {
      Map<String, Value> variables =
          ProcessEnvironment.parse(new String(out.readAllBytes(), ISO_8859_1));
      if (process.onExit().join().exitValue() != 0) {
        throw new SandboxException(
            shell.program() + " could not run " + ENV + " -0 to show which variables it passes on");
      }
      variables.replace("_", Value.of(ENV), Value.of(program));
      return variables;
    }
  }
}
