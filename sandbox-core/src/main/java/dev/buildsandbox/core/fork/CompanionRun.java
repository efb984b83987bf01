package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.process.Companion;
import dev.buildsandbox.core.process.Pump;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.output.TeeOutputStream;
import org.jspecify.annotations.Nullable;

/** Connects the seat of a further process to the launcher that starts it. */
final class CompanionRun {
  private final Seat seat;
  private final NamedPipe input;
  private final NamedPipe output;
  private final NamedPipe ending;
  private @Nullable Thread follower;
  private volatile boolean hasEnded;
  private volatile int exitCode = StandIn.BROKE_DOWN;

  CompanionRun(Seat seat, Path directory) throws IOException {
    this.seat = seat;
    Files.createDirectories(directory);
    this.input = NamedPipe.create(directory.resolve("input"));
    this.output = NamedPipe.create(directory.resolve("output"));
    this.ending = NamedPipe.create(directory.resolve("exit-code"));
  }

  /** Takes the process as it is to run, and the command that it runs beside. */
  Companion toCompanion(StartedProcess process, StartedProcess first) {
    return new Companion(
        process.arguments().stream().map(Value::of).toList(),
        process.variablesUnlike(first),
        process.directory(),
        List.of(input.path(), output.path(), ending.path()));
  }

  /** From now on its streams pass, and its seat ends when it does. */
  void begin(OutputStream recording) {
    seat.input().sendTo(input.writeEnd());
    OutputStream both = new TeeOutputStream(seat.toStarter(false), recording);
    Pump pump = new Pump("sandbox-out", new OwnOutput(), both);
    follower = Workers.start("sandbox-companion", () -> follow(pump, both));
  }

  /** Call it once the launcher has ended, or if that will not start. Returns the exit code. */
  int finish() throws IOException {
    ending.writeEnd().close();
    if (follower != null) {
      Workers.join(follower, 0);
    }
    for (NamedPipe pipe : List.of(input, output, ending)) {
      pipe.close();
    }
    return exitCode;
  }

  private void follow(Pump pump, OutputStream both) {
    try (both) {
      int code = ending.readEnd().read();
      hasEnded = true;
      input.readEnd().close();
      output.writeEnd().close();
      pump.awaitQuiet();
      exitCode = code < 0 ? StandIn.BROKE_DOWN : code;
    } catch (IOException e) {
      // The exit code tells of that.
    }
    seat.end(exitCode);
  }

  /**
   * Ends after what the pipe held when the process ended, as the JDK's streams do. What it left
   * running may write on for ever.
   */
  private final class OwnOutput extends FilterInputStream {
    private int unread = -1;

    OwnOutput() {
      super(output.readEnd());
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      if (hasEnded && unread < 0) {
        unread = in.available();
      }
      int count =
          unread == 0 ? -1 : in.read(bytes, offset, unread < 0 ? length : Math.min(length, unread));
      if (unread > 0) {
        unread = count < 0 ? 0 : unread - count;
      }
      return count;
    }
  }
}
