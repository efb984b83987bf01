package dev.buildsandbox.core.process;

import dev.buildsandbox.core.base.BlockStream;
import java.io.ByteArrayOutputStream;
import java.util.function.Consumer;

/** Passes on only whole lines, so that commands that run side by side do not mix theirs. */
public final class WholeLines extends BlockStream {
  private static final int MAX_LINE_BYTES = 1024 * 1024;

  private final Consumer<byte[]> target;
  private final ByteArrayOutputStream pending = new ByteArrayOutputStream();
  private final boolean isAlone;
  private boolean passesPieces;
  private boolean isLineOpen;

  /**
   * The target gets one or more lines at a time, or a piece of one that is very long.
   *
   * @param isAlone whether nothing else writes to the terminal meanwhile
   */
  public WholeLines(Consumer<byte[]> target, boolean isAlone) {
    this.target = target;
    this.isAlone = isAlone;
  }

  /**
   * Passes parts of lines on too, because the command may wait for an answer in the middle of one.
   */
  public void allowPrompts() {
    passesPieces = isAlone;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    int complete = length;
    while (!passesPieces && complete > 0 && bytes[offset + complete - 1] != '\n') {
      complete--;
    }
    pending.write(bytes, offset, complete);
    if (complete > 0 || pending.size() >= MAX_LINE_BYTES) {
      emit();
    }
    pending.write(bytes, offset + complete, length - complete);
  }

  @Override
  public void close() {
    if (pending.size() > 0 || isLineOpen) {
      pending.write('\n');
      emit();
    }
  }

  private void emit() {
    byte[] bytes = pending.toByteArray();
    isLineOpen = bytes[bytes.length - 1] != '\n';
    target.accept(bytes);
    pending.reset();
  }
}
