package dev.buildsandbox.core.fork;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.JavaReleases;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.process.NativeHelpers;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.ForkJoinWorkerThread;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Shows the processes that a marked thread starts to an interceptor. fork_hook.c is its other half.
 */
public final class ForkHook {
  /** Takes over processes. It is called on the thread that starts them, which waits meanwhile. */
  public interface Interceptor {
    /** What is to happen in the process's place, on a thread of its own. Empty to let it start. */
    Optional<Consumer<StandIn>> consider(StartedProcess process) throws IOException;
  }

  /** Closing it takes it from every thread that has inherited it. */
  public static final class Mark implements AutoCloseable {
    private volatile @Nullable Interceptor interceptor;

    private Mark(Interceptor interceptor) {
      this.interceptor = interceptor;
    }

    @Override
    public void close() {
      interceptor = null;
      MARK.remove();
    }
  }

  private static final int PIPE = -1;

  @SuppressWarnings("UnusedVariable") // The library reads it.
  private static final String LIBJAVA = System.getProperty("java.home") + "/lib/libjava.so";

  /** Inherited, since a plugin may start its processes from a pool of its own. */
  private static final InheritableThreadLocal<Mark> MARK = new InheritableThreadLocal<>();

  private static boolean wasLoaded;
  private static boolean wasTried = Runtime.version().feature() <= JavaReleases.NEWEST_KNOWN;

  private ForkHook() {}

  /** Returns why it cannot be bound, and then nothing has changed. */
  public static synchronized Optional<String> bind(NativeHelpers helpers) {
    boolean isBound = wasLoaded && isBound(helpers);
    if (!isBound) {
      Optional<String> problem = helpers.load(NativeHelpers.FORK_HOOK);
      if (problem.isPresent()) {
        return problem;
      }
      wasLoaded = true;
      isBound = isBound(helpers);
    }
    wasTried = wasTried || (isBound && HookTrial.passes());
    return isBound && wasTried
        ? Optional.empty()
        : Optional.of(
            "Java "
                + Runtime.version().feature()
                + " starts processes in a way that this release does not know");
  }

  /** Holds for this thread, and for those that it creates from now on. */
  public static Mark mark(Interceptor interceptor) {
    Mark mark = new Mark(interceptor);
    MARK.set(mark);
    return mark;
  }

  /** Takes an inherited mark from this thread, whose processes then start as they are. */
  public static void unmark() {
    MARK.remove();
  }

  /** Another copy of this class may have bound the method since. */
  private static boolean isBound(NativeHelpers helpers) {
    IOException answer = new IOException();
    try (Mark mark =
        mark(
            process -> {
              throw answer;
            })) {
      new ProcessBuilder(helpers.directory().resolve("no-such-program").toString()).start();
      return false;
    } catch (IOException e) {
      return answer.equals(e.getCause());
    }
  }

  /** Starts a process that no interceptor sees, for an interceptor that needs one of its own. */
  static Process startUnmarked(StartedProcess process) throws IOException {
    Mark mark = MARK.get();
    MARK.remove();
    try {
      return process.start();
    } finally {
      MARK.set(mark);
    }
  }

  /** Called by the library. A pool that all share keeps the mark of whoever used it first. */
  public static boolean isMarked() {
    Mark mark = MARK.get();
    return mark != null
        && mark.interceptor != null
        && !(Thread.currentThread() instanceof ForkJoinWorkerThread);
  }

  /** Called by the library, with the parameters of {@code ProcessImpl.forkAndExec}. */
  static int intercept(
      Object process,
      int mode,
      byte[] helper,
      byte[] program,
      byte[] arguments,
      int argumentCount,
      byte @Nullable [] variables,
      int variableCount,
      byte @Nullable [] directory,
      int[] streams,
      boolean merges)
      throws IOException {
    Optional<StartedProcess> started =
        StartedProcess.of(program, arguments, variables, directory, streams[0] == PIPE, merges);
    Interceptor interceptor = requireNonNull(MARK.get()).interceptor;
    Optional<Consumer<StandIn>> work =
        started.isEmpty() || interceptor == null
            ? Optional.empty()
            : interceptor.consider(started.get());
    if (work.isEmpty()) {
      return callOriginal(
          process,
          mode,
          helper,
          program,
          arguments,
          argumentCount,
          variables,
          variableCount,
          directory,
          streams,
          merges);
    }
    int[] own = {PIPE, PIPE, PIPE};
    int pid =
        callOriginal(
            process,
            mode,
            helper,
            StandIn.PROGRAM.getBytes(US_ASCII),
            StandIn.ARGUMENTS.getBytes(US_ASCII),
            2,
            new byte[0],
            0,
            null,
            own,
            false);
    new FileInputStream(descriptor(own[2])).close();
    StandIn standIn =
        new StandIn(
            new FileOutputStream(descriptor(own[0])),
            new FileInputStream(descriptor(own[1])),
            new FileInputStream(otherEnd(streams, 0)),
            new FileOutputStream(otherEnd(streams, 1)),
            new FileOutputStream(otherEnd(streams, 2)));
    Workers.start(
        "sandbox-fork",
        () -> {
          MARK.remove();
          work.get().accept(standIn);
        });
    return pid;
  }

  /**
   * What the process would have had. The array gets the starter's end, as the JDK would put it
   * there.
   */
  private static FileDescriptor otherEnd(int[] streams, int stream) throws IOException {
    int[] ends = {PIPE, PIPE};
    int index = stream == 0 ? 0 : 1;
    if (streams[stream] != PIPE) {
      ends[index] = duplicate(streams[stream]);
    } else {
      openPipe(ends);
    }
    if (ends[index] < 0) {
      throw new IOException("error=24, Too many open files");
    }
    streams[stream] = ends[1 - index];
    return descriptor(ends[index]);
  }

  private static FileDescriptor descriptor(int number) {
    FileDescriptor descriptor = new FileDescriptor();
    assign(descriptor, number);
    return descriptor;
  }

  private static native int callOriginal(
      Object process,
      int mode,
      byte[] helper,
      byte[] program,
      byte[] arguments,
      int argumentCount,
      byte @Nullable [] variables,
      int variableCount,
      byte @Nullable [] directory,
      int[] streams,
      boolean merges)
      throws IOException;

  private static native boolean openPipe(int[] ends);

  /** The path ends in a zero byte. */
  static native boolean makeNamedPipe(byte[] path);

  private static native int duplicate(int number);

  private static native void assign(FileDescriptor descriptor, int number);
}
