package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.base.BlockStream;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.process.Companion;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.process.Relay;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.apache.commons.io.output.TeeOutputStream;
import org.jspecify.annotations.Nullable;

/** Connects a step to the starter of its process, and keeps track of what that has been told. */
final class ForkConsole implements Console, Relay {
  static final String HAS_INPUT = "it gets data on its standard input";

  private final Console log;
  private final List<Seat> seats;
  private final Fork fork;
  private final Protocol protocol;
  private final BooleanSupplier isModuleShared;
  private final List<CompanionRun> companions = new CopyOnWriteArrayList<>();
  private volatile boolean hasBegun;
  private volatile @Nullable IOException recordingFailure;
  private volatile @Nullable Integer exitCode;

  /** There is a seat for the fork's process, and one for each of its companions. */
  ForkConsole(Console log, List<Seat> seats, Fork fork, BooleanSupplier isModuleShared) {
    this.log = log;
    this.seats = seats;
    this.fork = fork;
    this.protocol = fork.protocol();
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
    return fork.process().mergesStreams();
  }

  @Override
  public List<Companion> companions(IntFunction<Path> directories) throws IOException {
    if (!companions.isEmpty()) {
      throw new IOException("its processes cannot be started a second time");
    }
    List<Companion> all = new ArrayList<>();
    for (StartedProcess process : fork.companions()) {
      CompanionRun run =
          new CompanionRun(seats.get(all.size() + 1), directories.apply(all.size() + 1));
      companions.add(run);
      all.add(run.toCompanion(process, fork.process()));
    }
    return all;
  }

  /**
   * Waits for the further processes, whose launcher has ended, and returns the highest of their
   * exit codes.
   */
  int finishCompanions() {
    int highest = 0;
    for (CompanionRun companion : companions) {
      try {
        highest = Math.max(highest, companion.finish());
      } catch (IOException e) {
        recordingFailure = e;
      }
    }
    return highest;
  }

  @Override
  public void feed(OutputStream process) {
    seats.get(0).input().sendTo(process);
  }

  @Override
  public OutputStream passing(boolean error, OutputStream recorded) throws IOException {
    OutputStream both =
        new TeeOutputStream(
            seats.get(0).toStarter(error),
            error ? new Recording(recorded) : recordingAll(recorded));
    hasBegun = true;
    return both;
  }

  @Override
  public Verdict judge(int code) {
    exitCode = code;
    List<String> inputs = seats.stream().map(seat -> seat.input().received()).toList();
    int ofOthers = finishCompanions();
    Verdict verdict =
        ofOthers != 0 ? Verdict.failed("exit code " + ofOthers + ".") : protocol.verdict(inputs);
    IOException failure = recordingFailure;
    if (failure != null && verdict.failure().isEmpty()) {
      return Verdict.unrepeatable(
          "its output could not be recorded: " + SandboxException.describe(failure));
    }
    return verdict.equals(Verdict.FINE) && inputs.stream().anyMatch(protocol::isData)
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
    return error
        ? seats.get(0).toStarter(true)
        : protocol.replaying(seats.stream().map(seat -> seat.toStarter(false)).toList());
  }

  @Override
  public void tell(Line line) {
    log.tell(line);
  }

  @Override
  public void debug(Supplier<String> message) {
    log.debug(message);
  }

  /** The standard output of the first process ends with the launcher, and so after all others. */
  private OutputStream recordingAll(OutputStream recorded) throws IOException {
    OutputStream ofFirst = protocol.recording(recorded);
    List<OutputStream> ofOthers = new ArrayList<>();
    while (ofOthers.size() < companions.size()) {
      ofOthers.add(protocol.recordingOf(ofOthers.size() + 1));
    }
    for (int i = 0; i < companions.size(); i++) {
      companions.get(i).begin(new Recording(ofOthers.get(i)));
    }
    return new Recording(ofFirst) {
      @Override
      public synchronized void close() {
        finishCompanions();
        super.close();
      }
    };
  }

  /** Trouble with the log only keeps the result out of the cache. Any thread may close it. */
  private class Recording extends BlockStream {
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
