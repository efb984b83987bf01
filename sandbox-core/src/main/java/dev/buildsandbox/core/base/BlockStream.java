package dev.buildsandbox.core.base;

import java.io.IOException;
import java.io.OutputStream;

/** A stream that only has to say what it does with many bytes at once. */
public abstract class BlockStream extends OutputStream {
  @Override
  public final void write(int oneByte) throws IOException {
    write(new byte[] {(byte) oneByte}, 0, 1);
  }

  @Override
  public abstract void write(byte[] bytes, int offset, int length) throws IOException;
}
