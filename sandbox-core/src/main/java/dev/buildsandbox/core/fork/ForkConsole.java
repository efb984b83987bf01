package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.base.BlockStream;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.process.Relay;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.apache.commons.io.output.ProxyOutputStream;
import org.apache.commons.io.output.TeeOutputStream;
import org.jspecify.annotations.Nullable;

/** Connects a step to the starter of its process, and keeps track of what that has been told. */
final class ForkConsole implements Console, Relay {
  static final String HAS_INPUT = "it gets data on its standard input";

  private final Console log;
  private final StandIn standIn;
  private final StarterInput input;
  private final Protocol protocol;
  private final boolean mergesStreams;
  private final BooleanSupplier isModuleShared;
  private volatile boolean hasBegun;
  private volatile @Nullable IOException recordingFailure;
  private volatile @Nullable Integer exitCode;

  ForkConsole(
      Console log,
      StandIn standIn,
      StarterInput input,
      Protocol protocol,
      boolean mergesStreams,
      BooleanSupplier isModuleShared) {
    this.log = log;
    this.standIn = standIn;
    this.input = input;
    this.protocol = protocol;
    this.mergesStreams = mergesStreams;
    this.isModuleShared = isModuleShared;
  }

  /** Whether a run or a replay has begun, so that the process cannot be started afresh. */
  boolean hasBegun() {
    return hasBegun;
  }

  /** Empty unless the process has run to its end. */
  Optional<Integer> exitCode() {
    return Optional.ofNullable(exitCode);
  }

  @Override
  public Optional<Relay> relay() {
    return Optional.of(this);
  }

  @Override
  public boolean mergesStreams() {
    return mergesStreams;
  }

  @Override
  public void feed(OutputStream process) {
    input.sendTo(process);
  }

  @Override
  public OutputStream passing(boolean error, OutputStream recorded) throws IOException {
    OutputStream both =
        new TeeOutputStream(
            toStarter(error), new Recording(error ? recorded : protocol.recording(recorded)));
    hasBegun = true;
    return both;
  }

  @Override
  public Verdict judge(int code) {
    exitCode = code;
    Verdict verdict = protocol.verdict(input.received());
    IOException failure = recordingFailure;
    if (failure != null && verdict.failure().isEmpty()) {
      return Verdict.unrepeatable(
          "its output could not be recorded: " + SandboxException.describe(failure));
    }
    return verdict.equals(Verdict.FINE) && protocol.isData(input.received())
        ? Verdict.unrepeatable(HAS_INPUT)
        : verdict;
  }

  @Override
  public Optional<String> disturbance() {
    return isModuleShared.getAsBoolean() ? Optional.of(ModuleUse.SHARED) : Optional.empty();
  }

  @Override
  public OutputStream open(boolean error) {
    hasBegun = true;
    return error ? toStarter(true) : protocol.replaying(toStarter(false));
  }

  @Override
  public void tell(Line line) {
    log.tell(line);
  }

  @Override
  public void debug(Supplier<String> message) {
    log.debug(message);
  }

  /** The starter's stream stays open, so that it waits for the result to be kept. */
  private OutputStream toStarter(boolean error) {
    return new ProxyOutputStream(error ? standIn.err() : standIn.out()) {
      @Override
      public void close() {}

      @Override
      protected void handleIOException(IOException e) {
        // The starter has closed it, and wants no more.
      }
    };
  }

  /** Trouble with the log only keeps the result out of the cache. Any thread may close it. */
  private final class Recording extends BlockStream {
    private final OutputStream log;
    private boolean isClosed;

    Recording(OutputStream log) {
      this.log = log;
    }

    @Override
    public synchronized void write(byte[] bytes, int offset, int length) {
      try {
        if (!isClosed && recordingFailure == null) {
          log.write(bytes, offset, length);
        }
      } catch (IOException e) {
        recordingFailure = e;
      }
    }

    @Override
    public synchronized void close() {
      try {
        if (!isClosed) {
          isClosed = true;
          log.close();
        }
      } catch (IOException e) {
        recordingFailure = e;
      }
    }
  }
}
