package dev.buildsandbox.core.base;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * Without a launcher, nothing ends the command of a build that is killed. Its processes are noted
 * beside the build's lock, so that the lock's next holder can.
 */
public final class StrayCommand {

  static final RecordFormat FORMAT = new RecordFormat("command", 1);
  private static final long PATIENCE_MILLIS = 5000;

  private final Path lock;

  public StrayCommand(Path lock) {
    this.lock = lock;
  }

  public void note(Collection<ProcessHandle> processes) {
    // A sandbox that is used only once has no lock, and no next build.
    if (!Files.exists(lock)) {
      return;
    }
    Map<String, String> starts = new TreeMap<>();
    for (ProcessHandle process : processes) {
      startOf(process).ifPresent(start -> starts.put(Long.toString(process.pid()), start));
    }
    try {
      FORMAT.write(file(), rows -> rows.addPairs("process", starts));
    } catch (IOException e) {
      // The command is running, and has to be waited for all the same.
    }
  }

  public void forget() throws IOException {
    Files.deleteIfExists(file());
  }

  /**
   * Ends the noted processes. Only the lock's holder may call it, since the build that started them
   * is then gone.
   */
  void end() throws IOException {
    if (!Files.exists(file())) {
      return;
    }
    List<ProcessHandle> all =
        requireNonNullElse(FORMAT.readIfIntact(file(), StrayCommand::processesIn), List.of());
    all.forEach(ProcessHandle::destroyForcibly);
    for (long waited = 0;
        waited < PATIENCE_MILLIS && all.stream().anyMatch(StrayCommand::isRunning);
        waited += 20) {
      Workers.pause(20);
    }
    forget();
  }

  Path file() {
    return lock.resolveSibling(Directories.nameOf(lock) + ".command");
  }

  /** Ids are reused, so the time of the start has to fit too. */
  private static List<ProcessHandle> processesIn(RowReader rows) throws IOException {
    return rows.pairs("process").entrySet().stream()
        .flatMap(
            noted ->
                ProcessHandle.of(Long.parseLong(noted.getKey()))
                    .filter(process -> startOf(process).equals(Optional.of(noted.getValue())))
                    .stream())
        .flatMap(process -> Stream.concat(Stream.of(process), process.descendants()))
        .toList();
  }

  /** A process that nobody has reaped still counts as alive, but has no program. */
  private static boolean isRunning(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }

  private static Optional<String> startOf(ProcessHandle process) {
    return process.isAlive()
        ? process.info().startInstant().map(Instant::toString)
        : Optional.empty();
  }
}
