package dev.buildsandbox.core.fork;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.env.Value;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Path;

/** A pipe that has a path, with both of its ends open. */
record NamedPipe(Path path, InputStream readEnd, OutputStream writeEnd) {
  static NamedPipe create(Path path) throws IOException {
    if (!ForkHook.makeNamedPipe((Value.of(path.toString()).octets() + "\0").getBytes(ISO_8859_1))) {
      throw new IOException("the named pipe " + path + " could not be made");
    }
    // To open only one end would wait for the other.
    try (RandomAccessFile both = new RandomAccessFile(path.toFile(), "rw")) {
      return new NamedPipe(
          path, new FileInputStream(path.toFile()), new FileOutputStream(path.toFile()));
    }
  }

  void close() throws IOException {
    try (readEnd) {
      writeEnd.close();
    }
  }
}
