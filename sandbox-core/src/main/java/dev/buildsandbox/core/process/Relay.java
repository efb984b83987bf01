package dev.buildsandbox.core.process;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/** The program that started a command, which takes its streams and its exit code as data. */
public interface Relay {
  boolean mergesStreams();

  /**
   * The further processes that are to start with the command. The function gives the directory for
   * the pipes of each, from 1 on.
   */
  List<Companion> companions(IntFunction<Path> directories) throws IOException;

  /** Passes on to the command whatever that program writes for it, and closes the stream after. */
  void feed(OutputStream input);

  /**
   * Takes one of the streams of a command that is about to start. It passes each byte on at once,
   * and writes to the log what {@link Console#open} needs for a replay. Any thread may close it,
   * and more than once.
   */
  OutputStream passing(boolean error, OutputStream log) throws IOException;

  /** Judges a command that has ended by itself. */
  Verdict judge(int exitCode);

  /** Why the files that have just been collected may not be the command's alone. */
  Optional<String> disturbance();

  /**
   * What the streams tell of a run, beyond its exit code.
   *
   * @param objection why it must not be replayed, though it succeeded
   */
  record Verdict(Optional<String> failure, Optional<String> objection) {
    public static final Verdict FINE = new Verdict(Optional.empty(), Optional.empty());

    public static Verdict failed(String why) {
      return new Verdict(Optional.of(why), Optional.empty());
    }

    public static Verdict unrepeatable(String why) {
      return new Verdict(Optional.empty(), Optional.of(why));
    }
  }
}
