package dev.buildsandbox.core.process;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.buildsandbox.core.base.StrayCommand;
import dev.buildsandbox.core.base.Workers;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A started command. Start and await it on one thread: the launcher dies with that thread. */
public final class SupervisedProcess {
  private static final long PIPE_MILLIS = 2000;

  /** How much longer than its grace period the launcher may take to kill everything. */
  private static final long LAUNCHER_MILLIS = 6000;

  /** Who ends the command's other processes. */
  public enum Supervisor {
    /** There is no launcher, so this class does what it can. */
    JAVA,
    LAUNCHER
  }

  /** Takes a command's standard input, and sees that it gets closed. */
  public interface Feeder {
    void feed(OutputStream input) throws IOException;
  }

  public static final Feeder NO_INPUT = OutputStream::close;

  /** How a command ended. */
  public record Ending(int exitCode, boolean timedOut, boolean stopped) {}

  private final Process process;
  private final Supervisor supervisor;
  private final long stopMillis;

  /**
   * Registered only while the command runs, since a hook keeps all of the plugin's classes alive.
   */
  private final Thread stopAtExit = new Thread(this::stop, "sandbox-stop");

  private final List<Thread> pumps = new ArrayList<>();
  private final Set<ProcessHandle> descendants = ConcurrentHashMap.newKeySet();
  private volatile @Nullable IOException outputFailure;
  private volatile boolean stopped;
  private @Nullable StrayCommand stray;

  /** Closes the two streams when the command's output ends. */
  public SupervisedProcess(
      ProcessBuilder builder,
      Supervisor supervisor,
      long stopMillis,
      Feeder in,
      OutputStream out,
      OutputStream err)
      throws IOException {
    this.supervisor = supervisor;
    this.stopMillis = stopMillis;
    this.process = start(builder);
    try {
      Runtime.getRuntime().addShutdownHook(stopAtExit);
    } catch (IllegalStateException e) {
      // The JVM is already ending, and the launcher will notice.
    }
    in.feed(process.getOutputStream());
    pumps.add(pump("sandbox-out", process.getInputStream(), out));
    pumps.add(pump("sandbox-err", process.getErrorStream(), err));
  }

  /** For the case that this JVM is killed, which a launcher would notice by itself. */
  public SupervisedProcess notedIn(StrayCommand record) {
    if (supervisor == Supervisor.JAVA) {
      stray = record;
      noteProcesses();
    }
    return this;
  }

  public void leaveRunningAtExit() {
    try {
      Runtime.getRuntime().removeShutdownHook(stopAtExit);
    } catch (IllegalStateException e) {
      // The JVM is ending, and the hook has begun.
    }
  }

  public Ending await(long timeoutMillis) throws IOException {
    long start = System.nanoTime();
    boolean timedOut = false;
    try {
      while (!timedOut && !process.waitFor(20, MILLISECONDS)) {
        if (supervisor == Supervisor.JAVA && descendants.addAll(process.descendants().toList())) {
          noteProcesses();
        }
        timedOut = timeoutMillis > 0 && (System.nanoTime() - start) / 1_000_000 >= timeoutMillis;
      }
    } catch (InterruptedException e) {
      stop();
      throw Workers.interrupted();
    } finally {
      leaveRunningAtExit();
    }
    boolean wasStopped = stopped;
    if (timedOut || !descendants.isEmpty()) {
      stop();
    }
    if (stray != null) {
      stray.forget();
    }
    for (Thread pump : pumps) {
      // Without the launcher, a process that got away may hold the pipe for ever.
      Workers.join(pump, supervisor == Supervisor.JAVA || timedOut ? PIPE_MILLIS : 0);
    }
    IOException failure = outputFailure;
    if (failure != null) {
      throw failure;
    }
    return new Ending(process.isAlive() ? -1 : process.exitValue(), timedOut, wasStopped);
  }

  /** TERM to the whole tree, the grace period, then KILL. */
  public void stop() {
    stopped = true;
    process.descendants().forEach(descendants::add);
    descendants.add(process.toHandle());
    if (supervisor == Supervisor.JAVA) {
      descendants.forEach(ProcessHandle::destroy);
    }
    long limit = supervisor == Supervisor.JAVA ? stopMillis : stopMillis + LAUNCHER_MILLIS;
    for (long waited = 0; waited < limit && isAlive(); waited += 20) {
      // Repeated, because a launcher that is only just starting would miss it.
      if (supervisor == Supervisor.LAUNCHER) {
        process.toHandle().destroy();
      }
      Workers.pause(20);
    }
    descendants.forEach(ProcessHandle::destroyForcibly);
  }

  private void noteProcesses() {
    if (stray != null) {
      descendants.removeIf(descendant -> !descendant.isAlive());
      stray.note(Stream.concat(Stream.of(process.toHandle()), descendants.stream()).toList());
    }
  }

  private boolean isAlive() {
    return supervisor == Supervisor.JAVA
        ? descendants.stream().anyMatch(ProcessHandle::isAlive)
        : process.isAlive();
  }

  /** A file that was just written is busy while a fork in another thread still has it open. */
  private static Process start(ProcessBuilder builder) throws IOException {
    for (int attempt = 0; ; attempt++) {
      try {
        return builder.start();
      } catch (IOException e) {
        if (attempt == 20 || !String.valueOf(e.getMessage()).contains("Text file busy")) {
          throw e;
        }
        Workers.pause(10);
      }
    }
  }

  private Thread pump(String name, InputStream in, OutputStream out) {
    return Workers.start(
        name,
        () -> {
          byte[] buffer = new byte[64 * 1024];
          // After a failure, closing the pipe keeps the command from waiting on it.
          try (in;
              out) {
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
              out.write(buffer, 0, count);
            }
          } catch (IOException e) {
            outputFailure = e;
          }
        });
  }
}
