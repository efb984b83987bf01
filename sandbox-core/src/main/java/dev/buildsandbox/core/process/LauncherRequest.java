package dev.buildsandbox.core.process;

import dev.buildsandbox.core.base.JavaReleases;
import dev.buildsandbox.core.env.Value;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;

/** What the launcher is to do, in the encoding that request.h describes. */
public final class LauncherRequest {
  /** What is either on or off. */
  public enum Switch {
    /** Has bash, Python and make keep their copies of the values where a use shows. */
    LOOK_INTO_RUNTIMES('T'),
    /** Lets calls that the launcher has recorded already go past it. */
    SKIP_REPEATS('R'),
    /** Has a thread of this JVM traced. The command is then only the name of a socket. */
    TRACE_THREAD('B'),
    LEAVE_TERMINAL('S'),
    FILTER_SYSTEM_CALLS('F'),
    CLOSE_NETWORK('N');

    private final char tag;

    Switch(char tag) {
      this.tag = tag;
    }
  }

  private final List<String> records = new ArrayList<>();
  private final ProcessSpec command;

  /** Paths are as the launcher will see them. */
  public LauncherRequest(ProcessSpec invocation, Path report) {
    this.command = invocation;
    for (Value argument : invocation.arguments()) {
      add('a', argument.octets());
    }
    addVariables(invocation.environment());
    add('d', invocation.directory());
    add('f', report);
    add('g', Long.toString(invocation.supervision().graceMillis()));
    add('h', Long.toString(invocation.supervision().handlerMillis()));
    if (invocation.supervision().leavesRunning()) {
      add('G', "");
    }
    TracerOptions tracing = invocation.tracing();
    for (String resolver : tracing.resolvers()) {
      add('n', resolver);
    }
    for (Path directory : tracing.classDirectories()) {
      add('c', directory);
    }
    for (Path jar : tracing.reportedJars()) {
      add('c', jar);
    }
    for (Path jar : tracing.rangedJars()) {
      add('j', jar);
    }
    if (tracing.allowsOwnServers()) {
      add('V', "");
    }
  }

  public void set(Switch which, boolean isOn) {
    if (isOn) {
      add(which.tag, "");
    }
  }

  /** The file stays locked for as long as any process of the command lives. */
  public void markInUse(Path lock) {
    add('u', lock);
  }

  public void observeWith(Path observer) {
    add('o', observer);
  }

  /** Has the observer give this agent to each tool of a known JDK that the command starts. */
  public void offerAgent(Path agent) {
    add('A', agent);
    add('J', Integer.toString(JavaReleases.NEWEST_KNOWN));
  }

  /** Nobody but the command writes in the scratch directories. */
  public void traceFiles(Path trace, Collection<Path> scratch) {
    add('t', trace);
    for (Path directory : scratch) {
      add('s', directory);
    }
  }

  /** Has the trace tell the history of each name in the directory. */
  public void watchWorkspace(Path workspace) {
    add('W', workspace);
  }

  public void restrictFiles(Collection<Path> readable, Collection<Path> writable) {
    add('L', "");
    for (Path path : readable) {
      add('r', path);
    }
    for (Path path : writable) {
      add('w', path);
    }
  }

  /** A process that runs the launcher, perhaps through a wrapper. This completes the request. */
  public ProcessBuilder toProcessBuilder(List<String> commandLine) {
    command.companions().forEach(this::addCompanion);
    ProcessBuilder builder = new ProcessBuilder(commandLine);
    Map<String, String> environment = builder.environment();
    environment.clear();
    for (int i = 0; i < records.size(); i++) {
      environment.put("R" + i, records.get(i));
    }
    return builder;
  }

  private void addCompanion(Companion companion) {
    add('k', "");
    add('a', command.arguments().get(0).octets());
    companion.arguments().forEach(argument -> add('a', argument.octets()));
    addVariables(companion.variables());
    add('d', companion.directory());
    companion.pipes().forEach(pipe -> add('p', pipe));
  }

  private void addVariables(Map<String, Value> variables) {
    for (Map.Entry<String, Value> variable : variables.entrySet()) {
      add('e', Value.of(variable.getKey()).octets() + "=" + variable.getValue().octets());
    }
  }

  private void add(char tag, Path path) {
    add(tag, Value.of(path.toString()).octets());
  }

  private void add(char tag, String octets) {
    StringBuilder record = new StringBuilder().append(tag);
    for (int i = 0; i < octets.length(); i++) {
      char octet = octets.charAt(i);
      if (octet == '%' || octet > '~') {
        record.append('%').append(Integer.toHexString(octet));
      } else {
        record.append(octet);
      }
    }
    records.add(record.toString());
  }
}
