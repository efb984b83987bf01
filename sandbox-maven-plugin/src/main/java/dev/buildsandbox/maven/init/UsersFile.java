package dev.buildsandbox.maven.init;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.PropertiesFile;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** A text file of the user's that is to gain some lines, and keeps every byte that it has. */
final class UsersFile {
  private final Path path;
  private final boolean exists;
  private final Charset charset;
  private final String original;
  private String text;

  UsersFile(Path path) throws IOException {
    this.path = path;
    this.exists = Files.exists(path);
    if (exists && !Files.isRegularFile(path)) {
      throw new SandboxException(path + " is no file. Move it away, and run this goal again.");
    }
    byte[] bytes = exists ? Files.readAllBytes(path) : new byte[0];
    this.charset = PropertiesFile.keepingCharsetOf(bytes);
    this.original = new String(bytes, charset);
    this.text = original;
  }

  Path path() {
    return path;
  }

  String text() {
    return text;
  }

  /** The new text gets the file's own line ends. */
  void replace(int start, int end, String lines) {
    text =
        text.substring(0, start)
            + (original.contains("\r\n") ? lines.replace("\n", "\r\n") : lines)
            + text.substring(end);
  }

  /** The empty line before them also ends a value whose last line has a backslash. */
  void appendParagraph(String lines) {
    replace(
        text.length(),
        text.length(),
        (text.isEmpty() ? "" : text.endsWith("\n") ? "\n" : "\n\n") + lines);
  }

  boolean isChanged() {
    return !text.equals(original);
  }

  void requireWritable() {
    if (isChanged() && exists && !Files.isWritable(path)) {
      throw new SandboxException(
          path + " is read-only. Make it writable, and run this goal again. Nothing was changed.");
    }
  }

  /** Replaces the file in one step, behind a link if it is one. */
  void save() throws IOException {
    if (!isChanged()) {
      return;
    }
    Path target = Directories.real(path);
    Path temporary = AtomicFiles.temporaryIn(Directories.create(Directories.parentOf(target)));
    try {
      if (exists) {
        // The copy has its permissions.
        Files.copy(target, temporary);
      }
      Files.move(
          Files.write(temporary, text.getBytes(charset)), target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }
}
