package dev.buildsandbox.maven.console;

import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.process.WholeLines;
import dev.buildsandbox.maven.project.BuildState;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.function.Supplier;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.logging.Log;

/** Sends messages to Maven's log, and a command's output where it is wanted. */
public final class MavenConsole implements Console {

  private final Log log;
  private final String prefix;
  private final String module;
  private final Destination destination;
  private final MavenSession session;

  /**
   * @param prefix goes before each message
   */
  public MavenConsole(Log log, String prefix, Destination destination, MavenSession session) {
    this.log = log;
    this.prefix = prefix;
    this.module =
        session.getCurrentProject() != null && session.getProjects().size() > 1
            ? session.getCurrentProject().getArtifactId() + ":"
            : "";
    this.destination = destination;
    this.session = session;
  }

  /** Where a command's output goes. */
  public enum Destination {
    STREAMS,
    LOG,
    DEBUG_LOG
  }

  /** Further lines are printed bare, so that they can be pasted. */
  @Override
  public void tell(Line line) {
    boolean isWarning = line.isWarning();
    String message = (line.kind() == Line.Kind.AFTERWORD ? module : "") + prefix + line.text();
    if (!line.topic().isEmpty() && !new BuildState(session).told().add(line.topic())) {
      return;
    }
    if (!line.isNotice() || (isWarning ? log.isWarnEnabled() : log.isInfoEnabled())) {
      if (isWarning) {
        log.warn(message);
      } else {
        log.info(message);
      }
    } else {
      // Maven 4 turns both streams into log lines, and under -q drops those of the error stream.
      boolean isLogged = System.err.getClass().getName().startsWith("org.apache.maven.logging.");
      (isLogged ? System.out : System.err)
          .println((isWarning ? "[WARNING] " : "[INFO] ") + message);
    }
  }

  @Override
  public boolean isInteractive() {
    return session.getRequest().isInteractiveMode();
  }

  @Override
  public void debug(Supplier<String> message) {
    if (log.isDebugEnabled()) {
      log.debug(prefix + message.get());
    }
  }

  /** A build daemon's own input is not the user's. */
  @Override
  public boolean forwardsInput() {
    return System.getProperty("mvnd.home") == null;
  }

  @Override
  public OutputStream open(boolean error) {
    return new WholeLines(
        bytes -> {
          if (destination == Destination.STREAMS) {
            PrintStream stream = error ? System.err : System.out;
            stream.write(bytes, 0, bytes.length);
            stream.flush();
          } else {
            Value.ofBytes(bytes)
                .text()
                .lines()
                .forEach(
                    destination == Destination.DEBUG_LOG
                        ? log::debug
                        : error ? log::error : log::info);
          }
        },
        destination == Destination.STREAMS && session.getRequest().getDegreeOfConcurrency() <= 1);
  }
}
