package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.base.Workers;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.apache.commons.io.output.ProxyOutputStream;

/**
 * The place of one process that a starter has asked for: its stand-in, and what the starter writes
 * for it.
 */
final class Seat {
  private final StartedProcess original;
  private final StandIn standIn;
  private final StarterInput input = new StarterInput();
  private final AtomicBoolean hasEnded = new AtomicBoolean();

  Seat(StartedProcess original, StandIn standIn) {
    this.original = original;
    this.standIn = standIn;
  }

  /** This thread is interrupted if the starter destroys the process. */
  void take() {
    Thread taker = Thread.currentThread();
    standIn.whenGone(
        () -> {
          if (!hasEnded.get()) {
            taker.interrupt();
          }
        });
    input.start(standIn.input());
  }

  StartedProcess original() {
    return original;
  }

  StarterInput input() {
    return input;
  }

  /** The starter's stream stays open, so that it waits for the result to be kept. */
  OutputStream toStarter(boolean error) {
    return new ProxyOutputStream(error ? standIn.err() : standIn.out()) {
      @Override
      public void close() {}

      @Override
      protected void handleIOException(IOException e) {
        // The starter has closed it, and wants no more.
      }
    };
  }

  /** Only the first call counts. */
  void end(int code) {
    if (!hasEnded.getAndSet(true)) {
      input.sendTo(OutputStream.nullOutputStream());
      standIn.exit(code);
    }
  }

  /**
   * Runs the processes side by side as they would have run without us, and ends each seat with its
   * process.
   */
  static void runPlainly(List<Seat> seats) throws IOException {
    List<Process> processes = new ArrayList<>();
    List<Thread> followers = new ArrayList<>();
    try {
      for (Seat seat : seats) {
        Process process = seat.original.start();
        processes.add(process);
        followers.add(Workers.start("sandbox-plain", () -> seat.follow(process)));
      }
      for (Thread follower : followers) {
        follower.join();
      }
    } catch (InterruptedException destroyed) {
      // They are ended below.
    } finally {
      processes.forEach(Process::destroy);
    }
  }

  private void follow(Process process) {
    input.sendTo(process.getOutputStream());
    Thread err = Workers.start("sandbox-err", () -> copy(process.getErrorStream(), standIn.err()));
    copy(process.getInputStream(), standIn.out());
    Workers.join(err, 0);
    end(process.onExit().join().exitValue());
  }

  private static void copy(InputStream from, OutputStream to) {
    try (from) {
      from.transferTo(to);
    } catch (IOException e) {
      // The starter has closed it, and now the process finds that out.
    }
  }
}
