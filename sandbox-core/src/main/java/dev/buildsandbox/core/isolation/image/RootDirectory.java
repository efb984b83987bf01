package dev.buildsandbox.core.isolation.image;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.function.LongConsumer;

/** A root file system in a directory. Links are never followed, and devices are left out. */
public final class RootDirectory {
  private interface Visitor {
    void visit(Path path, FileStatus status) throws IOException;
  }

  private RootDirectory() {}

  static Digest digest(Path root, DigestIndex index) throws IOException {
    Hasher hasher = new Hasher();
    walk(
        root,
        (path, status) -> {
          String content =
              status.isFile()
                  ? index.digest(path.toString(), path, status).hex()
                  : status.isLink() ? Files.readSymbolicLink(path).toString() : "";
          hasher.add(
              status.isFile() ? "file" : status.isLink() ? "link" : "directory",
              root.relativize(path).toString(),
              content,
              Boolean.toString(status.isExecutable()));
        });
    return hasher.finish();
  }

  public static void copy(Path root, Path target, LongConsumer onEntry) throws IOException {
    Files.createDirectories(target);
    walk(
        root,
        (path, status) -> {
          onEntry.accept(status.isFile() ? status.size() : 0);
          Path copy = Files.copy(path, target.resolve(root.relativize(path)), NOFOLLOW_LINKS);
          if (!status.isLink()) {
            Files.setAttribute(
                copy, "unix:mode", (status.mode() & 0777) | (status.isDirectory() ? 0700 : 0600));
            Files.setLastModifiedTime(copy, FileTime.from(status.modified(), TimeUnit.NANOSECONDS));
          }
        });
  }

  private static void walk(Path directory, Visitor visitor) throws IOException {
    for (Path child : new TreeSet<>(Directories.list(directory))) {
      FileStatus status = FileStatus.of(child);
      if (status != null && (status.isFile() || status.isLink() || status.isDirectory())) {
        visitor.visit(child, status);
        if (status.isDirectory()) {
          walk(child, visitor);
        }
      }
    }
  }
}
