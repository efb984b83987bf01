package dev.buildsandbox.core.thread;

import java.io.PrintStream;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/**
 * Passes all on to another stream, and tells the witness of a step's thread. Text stays text, since
 * only that stream knows its encoding.
 */
public final class StreamTap extends PrintStream {
  static final String OUT = "out";
  static final String ERR = "err";

  private final String channel;
  private final PrintStream original;

  public StreamTap(String channel, PrintStream original) {
    super(original);
    this.channel = channel;
    this.original = original;
  }

  static Runnable install() {
    PrintStream out = System.out;
    PrintStream err = System.err;
    PrintStream tappedOut = new StreamTap(OUT, out);
    PrintStream tappedErr = new StreamTap(ERR, err);
    System.setOut(tappedOut);
    System.setErr(tappedErr);
    return () -> {
      if (System.out.equals(tappedOut)) {
        System.setOut(out);
      }
      if (System.err.equals(tappedErr)) {
        System.setErr(err);
      }
    };
  }

  @Override
  public void print(@Nullable String text) {
    Witness.pass(channel, String.valueOf(text), () -> original.print(text));
  }

  @Override
  public void print(@Nullable Object value) {
    print(String.valueOf(value));
  }

  @Override
  public void print(char letter) {
    print(String.valueOf(letter));
  }

  @Override
  public void print(char[] letters) {
    print(new String(letters));
  }

  @Override
  public void println(@Nullable String text) {
    Witness.pass(channel, text + System.lineSeparator(), () -> original.println(text));
  }

  @Override
  public void println(@Nullable Object value) {
    println(String.valueOf(value));
  }

  @Override
  public void write(int octet) {
    write(new byte[] {(byte) octet}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    Witness.pass(
        channel,
        new String(bytes, offset, length, Charset.defaultCharset()),
        () -> original.write(bytes, offset, length));
  }
}
