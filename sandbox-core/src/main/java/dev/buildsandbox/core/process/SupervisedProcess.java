package dev.buildsandbox.core.process;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.buildsandbox.core.base.StrayCommand;
import dev.buildsandbox.core.base.Workers;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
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
  private final Supervision supervision;

  /**
   * Registered only while the command runs, since a hook keeps all of the plugin's classes alive.
   */
  private final Thread stopAtExit = new Thread(this::stopForExit, "sandbox-stop");

  private final List<Pump> pumps = new ArrayList<>();
  private final Set<ProcessHandle> descendants = ConcurrentHashMap.newKeySet();
  private volatile boolean stopped;
  private @Nullable StrayCommand stray;

  /** Closes the two streams when the command's output ends. */
  public SupervisedProcess(
      ProcessBuilder builder,
      Supervisor supervisor,
      Supervision supervision,
      Feeder in,
      OutputStream out,
      OutputStream err)
      throws IOException {
    this.supervisor = supervisor;
    this.supervision = supervision;
    this.process = start(builder);
    try {
      Runtime.getRuntime().addShutdownHook(stopAtExit);
    } catch (IllegalStateException e) {
      // The JVM is already ending, and the launcher will notice.
    }
    in.feed(process.getOutputStream());
    pumps.add(new Pump("sandbox-out", process.getInputStream(), out));
    pumps.add(new Pump("sandbox-err", process.getErrorStream(), err));
  }

  /** Notes the processes in case this JVM is killed, which a launcher would notice by itself. */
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
    return await(timeoutMillis, () -> false);
  }

  /** The test is for a command that has ended: whether a process of its may still be running. */
  public Ending await(long timeoutMillis, BooleanSupplier leftRunning) throws IOException {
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
    if (timedOut || (!descendants.isEmpty() && !supervision.leavesRunning())) {
      stop();
    }
    if (stray != null) {
      stray.forget();
    }
    boolean mayBeHeld = supervision.leavesRunning() && leftRunning.getAsBoolean();
    for (Pump pump : pumps) {
      if (supervisor == Supervisor.JAVA || timedOut) {
        // Without the launcher, a process that got away may hold the pipe for ever.
        pump.awaitEnd(PIPE_MILLIS);
      } else if (mayBeHeld) {
        pump.awaitQuiet();
      } else {
        pump.awaitEnd(0);
      }
    }
    return new Ending(process.isAlive() ? -1 : process.exitValue(), timedOut, wasStopped);
  }

  /** TERM to the whole tree, the grace period, then KILL. */
  public void stop() {
    askToEnd(
        supervisor == Supervisor.JAVA
            ? supervision.graceMillis()
            : supervision.graceMillis() + supervision.handlerMillis() + LAUNCHER_MILLIS);
    descendants.forEach(ProcessHandle::destroyForcibly);
  }

  /** A plain Maven does not wait for a long handler either. The launcher sees it through. */
  private void stopForExit() {
    if (supervisor == Supervisor.LAUNCHER && supervision.handlerMillis() > 0) {
      askToEnd(supervision.graceMillis() + LAUNCHER_MILLIS);
    } else {
      stop();
    }
  }

  private void askToEnd(long limit) {
    stopped = true;
    process.descendants().forEach(descendants::add);
    descendants.add(process.toHandle());
    if (supervisor == Supervisor.JAVA) {
      descendants.forEach(ProcessHandle::destroy);
    }
    for (long waited = 0; waited < limit && isAlive(); waited += 20) {
      // Repeated, because a launcher that is only just starting would miss it.
      if (supervisor == Supervisor.LAUNCHER) {
        process.toHandle().destroy();
      }
      Workers.pause(20);
    }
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
}
