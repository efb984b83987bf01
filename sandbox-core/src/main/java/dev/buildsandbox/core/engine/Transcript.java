package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.process.Relay;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** A console that keeps its messages, so that a receipt can give them again. */
final class Transcript implements Console {
  /** The topic is that of a warning that is given once, and otherwise empty. */
  record Line(boolean isWarning, String topic, String message) {
    void tell(Reporter reporter) {
      if (!topic.isEmpty()) {
        reporter.warnOnce(topic, message);
      } else if (isWarning) {
        reporter.warn(message);
      } else {
        reporter.info(message);
      }
    }
  }

  private final Console console;
  private final List<Line> lines = Collections.synchronizedList(new ArrayList<>());

  Transcript(Console console) {
    this.console = console;
  }

  List<Line> lines() {
    return lines;
  }

  private void add(Line line) {
    if (!line.message.endsWith(Progress.ENDING)) {
      lines.add(line);
    }
    line.tell(console);
  }

  @Override
  public void info(String message) {
    add(new Line(false, "", message));
  }

  @Override
  public void warn(String message) {
    add(new Line(true, "", message));
  }

  @Override
  public void warnOnce(String topic, String message) {
    add(new Line(true, topic, message));
  }

  @Override
  public void notice(String message, boolean isWarning) {
    console.notice(message, isWarning);
  }

  @Override
  public boolean isInteractive() {
    return console.isInteractive();
  }

  @Override
  public OutputStream openOut() {
    return console.openOut();
  }

  @Override
  public OutputStream openErr() {
    return console.openErr();
  }

  @Override
  public void debug(Supplier<String> message) {
    console.debug(message);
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
