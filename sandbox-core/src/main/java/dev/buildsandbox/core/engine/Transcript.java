package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.process.Relay;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * A console that keeps its messages, so that a receipt can give them again, or so that they can be
 * told later.
 */
final class Transcript implements Console {

  private final Console console;
  private final Queue<Line> heldBack = new ConcurrentLinkedQueue<>();
  private volatile boolean holdsBack;
  private final List<Line> lines = Collections.synchronizedList(new ArrayList<>());

  Transcript(Console console) {
    this.console = console;
  }

  List<Line> lines() {
    return lines;
  }

  /** From now on, lines would land in the middle of another step's output. */
  void holdBack() {
    holdsBack = true;
  }

  void tellHeldBack() {
    for (Line line = heldBack.poll(); line != null; line = heldBack.poll()) {
      console.tell(
          line.isNotice()
              ? line
              : new Line(Line.Kind.AFTERWORD, line.isWarning(), line.topic(), line.text()));
    }
  }

  @Override
  public void tell(Line line) {
    if (line.kind() == Line.Kind.MESSAGE) {
      lines.add(line);
    }
    if (holdsBack && line.kind() != Line.Kind.PROGRESS) {
      heldBack.add(line);
    } else {
      console.tell(line);
    }
  }

  @Override
  public boolean isInteractive() {
    return console.isInteractive();
  }

  @Override
  public OutputStream open(boolean error) {
    return console.open(error);
  }

  @Override
  public boolean forwardsInput() {
    return console.forwardsInput();
  }

  @Override
  public Optional<Relay> relay() {
    return console.relay();
  }
}
