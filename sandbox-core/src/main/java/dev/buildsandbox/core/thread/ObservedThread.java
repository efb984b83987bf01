package dev.buildsandbox.core.thread;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.fork.ForkHook;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.trace.LauncherReport;
import java.io.IOException;
import java.io.OutputStream;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** Runs some work on a new thread, whose calls a launcher takes. */
final class ObservedThread {
  private ObservedThread() {}

  /**
   * Returns the launcher's report, or null if that was lost. It throws only before the work has
   * begun, and otherwise waits for it whatever happens.
   */
  static @Nullable LauncherReport run(
      Runnable work, Sandbox sandbox, TracerOptions tracing, Set<Launch.Watch> further)
      throws IOException {
    String socket =
        "sandbox-" + Platform.PID + "-" + Long.toHexString(ThreadLocalRandom.current().nextLong());
    Set<Launch.Watch> watched = EnumSet.of(Launch.Watch.THREAD, Launch.Watch.FILES);
    watched.addAll(further);
    ProcessBuilder builder =
        sandbox
            .launch(
                new ProcessSpec(List.of(Value.of(socket)), new TreeMap<>(), sandbox.workspace())
                    .with(tracing),
                watched,
                Launch.Attachment.NONE)
            .builder()
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    int server = ThreadWatch.listen(socket);
    int keeper = -1;
    Process launcher;
    try {
      launcher = builder.start();
      while (server >= 0 && keeper < 0 && launcher.isAlive()) {
        keeper = ThreadWatch.accept(server, launcher.pid());
      }
    } finally {
      ThreadWatch.close(server);
    }
    // The launcher reports when its input ends.
    try (OutputStream input = launcher.getOutputStream()) {
      if (keeper < 0) {
        throw new SandboxException("the launcher could not connect to Maven's process.");
      }
      runAttached(withLocalsOfCaller(work), keeper, !tracing.rangedJars().isEmpty());
    } finally {
      ThreadWatch.close(keeper);
      awaitEnd(launcher);
    }
    return LauncherReport.read(sandbox.directory().report());
  }

  private static void awaitEnd(Process launcher) {
    try {
      launcher.waitFor();
    } catch (InterruptedException e) {
      launcher.destroyForcibly();
      Thread.currentThread().interrupt();
    }
  }

  private static void runAttached(Runnable work, int keeper, boolean watchesReads) {
    Thread thread =
        new Thread(
            () -> {
              ForkHook.unmark();
              ThreadWatch.attach(keeper, watchesReads);
              work.run();
            },
            Thread.currentThread().getName());
    thread.start();
    boolean wasInterrupted = false;
    while (thread.isAlive()) {
      try {
        thread.join();
      } catch (InterruptedException e) {
        wasInterrupted = true;
        thread.interrupt();
      }
    }
    if (wasInterrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /**
   * The work must find what its caller keeps for each thread, such as Maven's scopes. The caller
   * only waits meanwhile.
   */
  private static Runnable withLocalsOfCaller(Runnable work) {
    Object locals = localsOfThisThread().find();
    return () -> {
      PrivateField own = localsOfThisThread();
      Object earlier = own.find();
      own.set(locals);
      try {
        work.run();
      } finally {
        // The end of a thread frees what the JDK keeps there.
        own.set(earlier);
      }
    };
  }

  private static PrivateField localsOfThisThread() {
    try {
      return PrivateField.of(Thread.currentThread(), "threadLocals");
    } catch (NoSuchFieldException e) {
      throw new SandboxException("this release needs " + e.getMessage() + ", which is not there.");
    }
  }
}
