package dev.buildsandbox.core.process;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.Workers;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/**
 * Without a launcher, nothing ends the command of a build that is killed. This record lets the next
 * build do so, before that command can write among its files.
 */
public record StrayCommand(Path file) {
  static final RecordFormat FORMAT = new RecordFormat("command", 1);
  private static final long PATIENCE_MILLIS = 5000;

  public void note(ProcessHandle process) {
    String start = startOf(process);
    try {
      FORMAT.write(
          file,
          rows -> {
            rows.add("pid", Long.toString(process.pid()));
            rows.add("start", start);
          });
    } catch (IOException e) {
      // The command is running, and has to be waited for all the same.
    }
  }

  /** Only for whoever holds the action's lock, since any build that started it is then gone. */
  public void end() {
    List<ProcessHandle> all =
        requireNonNullElse(FORMAT.readIfIntact(file, StrayCommand::processesIn), List.of());
    if (all.isEmpty()) {
      return;
    }
    all.forEach(ProcessHandle::destroyForcibly);
    for (long waited = 0;
        waited < PATIENCE_MILLIS && all.stream().anyMatch(StrayCommand::isRunning);
        waited += 20) {
      Workers.pause(20);
    }
  }

  /** Ids are reused, so the time of its start has to fit too. */
  private static List<ProcessHandle> processesIn(RowReader rows) throws IOException {
    long pid = Long.parseLong(rows.expect("pid"));
    String start = rows.expect("start");
    return ProcessHandle.of(pid)
        .filter(process -> !start.isEmpty() && start.equals(startOf(process)))
        .stream()
        .flatMap(process -> Stream.concat(Stream.of(process), process.descendants()))
        .toList();
  }

  /** One that nobody has reaped still counts as alive, but has no program. */
  private static boolean isRunning(ProcessHandle process) {
    return process.isAlive() && process.info().command().isPresent();
  }

  private static String startOf(ProcessHandle process) {
    return process.info().startInstant().map(Instant::toString).orElse("");
  }
}
