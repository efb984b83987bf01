package dev.buildsandbox.core.base;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.InvalidPathException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;

/** A failure that the user can fix. The message names the cause and the fix; no trace is shown. */
public class SandboxException extends RuntimeException {
  public SandboxException(String message) {
    super(message);
  }

  /** Words a failure of the file system for the user. */
  public static String messageOf(Exception cause) {
    if (cause instanceof InvalidPathException path) {
      return messageOf(Locales.unusable(path.getInput()));
    }
    String message =
        describe(cause instanceof UncheckedIOException io ? requireNonNull(io.getCause()) : cause);
    if (cause instanceof SandboxException) {
      return message;
    }
    String fix =
        message.contains("No space left") || message.contains("quota")
            ? "Free some space, for example with sandbox:gc, and build again."
            : "Check that path and its permissions, and build again.";
    return "a file operation failed: " + message + ". " + fix;
  }

  /** The JDK leaves the reason out of these messages. */
  public static String describe(Exception cause) {
    if (cause instanceof AccessDeniedException) {
      return cause.getMessage() + ": permission denied";
    }
    if (cause instanceof NoSuchFileException) {
      return cause.getMessage() + ": no such file";
    }
    if (cause instanceof FileAlreadyExistsException) {
      return cause.getMessage() + ": a file is in the way";
    }
    if (cause instanceof DirectoryNotEmptyException) {
      return cause.getMessage() + ": the directory is not empty";
    }
    if (cause instanceof NotDirectoryException) {
      return cause.getMessage() + ": not a directory";
    }
    return requireNonNullElse(cause.getMessage(), cause.getClass().getSimpleName());
  }
}
