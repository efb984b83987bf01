package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.process.Relay;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;

/** A console that keeps its messages, so that a receipt can give them again. */
final class Transcript implements Console {

  private final Console console;
  private final List<Line> lines = Collections.synchronizedList(new ArrayList<>());

  Transcript(Console console) {
    this.console = console;
  }

  List<Line> lines() {
    return lines;
  }

  @Override
  public void tell(Line line) {
    if (line.kind() == Line.Kind.MESSAGE) {
      lines.add(line);
    }
    console.tell(line);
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
