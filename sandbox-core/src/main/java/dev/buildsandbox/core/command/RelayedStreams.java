package dev.buildsandbox.core.command;

import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.process.CommandLog;
import dev.buildsandbox.core.process.Relay;
import dev.buildsandbox.core.process.SupervisedProcess;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32;
import java.util.zip.CheckedOutputStream;
import java.util.zip.Checksum;

/**
 * A command's streams on their way to a {@link Relay}. Only a log that is exact may stand in for
 * them.
 */
final class RelayedStreams {
  private final Relay relay;
  private final CommandLog log;
  private final Secrets secrets;
  private final List<Checksum> beforeMasking = new ArrayList<>();
  private final List<Checksum> afterMasking = new ArrayList<>();
  private final List<OutputStream> streams = new ArrayList<>();

  RelayedStreams(Relay relay, CommandLog log, Secrets secrets) {
    this.relay = relay;
    this.log = log;
    this.secrets = secrets;
  }

  SupervisedProcess start(Launch launch, Path workspace) throws IOException {
    launch.builder().redirectErrorStream(relay.mergesStreams());
    return launch.start(relay::feed, open(false, workspace), open(true, workspace));
  }

  /**
   * Closes the streams of a command that has ended, though a process that it left running may hold
   * its pipes.
   */
  void close() throws IOException {
    for (OutputStream stream : streams) {
      stream.close();
    }
  }

  Relay.Verdict judge(int exitCode) {
    Relay.Verdict verdict = relay.judge(exitCode);
    if (!verdict.equals(Relay.Verdict.FINE)) {
      return verdict;
    }
    if (!beforeMasking.stream()
        .map(Checksum::getValue)
        .toList()
        .equals(afterMasking.stream().map(Checksum::getValue).toList())) {
      return Relay.Verdict.unrepeatable("it printed a password, which is never stored");
    }
    return log.wasCut()
        ? Relay.Verdict.unrepeatable("it printed more than the limit of 16 MiB")
        : verdict;
  }

  private OutputStream open(boolean error, Path workspace) throws IOException {
    OutputStream recorded = log.recording(error, OutputStream.nullOutputStream(), workspace);
    OutputStream stream =
        relay.passing(
            error, summing(secrets.masking(summing(recorded, afterMasking)), beforeMasking));
    streams.add(stream);
    return stream;
  }

  private static OutputStream summing(OutputStream target, List<Checksum> sums) {
    Checksum sum = new CRC32();
    sums.add(sum);
    return new CheckedOutputStream(target, sum);
  }
}
