package dev.buildsandbox.core.isolation;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Platform;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The private temporary directory of a step without declarations. It lies in the machine's own, so
 * that the command has the room that it has in a plain build, and it stays for as long as a process
 * that the command left running may use it.
 */
public record MachineTemp(Path directory) {
  private static final int MAX_IN_USE = 100;

  /**
   * Creates one in the first of the places that will do, and else returns null. Its name follows
   * from the step's directory, which must exist, so that the next run clears what a killed one
   * left.
   */
  public static @Nullable MachineTemp create(List<Path> places, Path step) throws IOException {
    UserPrincipal user = Files.getOwner(step);
    String name = "sandbox-" + Hasher.nameFor("temp", step.toString());
    for (Path place : Platform.HERE.isUnix() ? places : List.<Path>of()) {
      for (int number = 1; number <= MAX_IN_USE && Files.isWritable(place); number++) {
        MachineTemp temp = new MachineTemp(place.resolve(number == 1 ? name : name + "-" + number));
        if (temp.directory.toString().length() <= SandboxDirectory.MAX_TEMP_LENGTH
            && temp.takeFor(user)) {
          return temp;
        }
      }
    }
    return null;
  }

  /** The directory for the files that the command's processes write for the plugin. */
  Path pluginFiles() {
    return directory.resolveSibling(Directories.nameOf(directory) + ".run");
  }

  /** The launcher locks it until the last of the command's processes has ended. */
  Path lock() {
    return pluginFiles().resolve("in-use");
  }

  /** Returns false if it is in use. */
  boolean deleteIfIdle() throws IOException {
    if (Files.exists(lock())) {
      try (FileChannel channel = FileChannel.open(lock(), WRITE)) {
        if (channel.tryLock() == null) {
          return false;
        }
      }
    }
    Directories.delete(directory);
    Directories.delete(pluginFiles());
    return true;
  }

  /** Anybody can create these names, so only what is the user's own is touched. */
  private boolean takeFor(UserPrincipal user) {
    List<Path> both = List.of(directory, pluginFiles());
    try {
      for (Path path : both) {
        if (Files.exists(path, NOFOLLOW_LINKS)
            && !Files.getOwner(path, NOFOLLOW_LINKS).equals(user)) {
          return false;
        }
      }
      if (!deleteIfIdle()) {
        return false;
      }
      for (Path path : both) {
        Files.createDirectory(
            path,
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------")));
      }
      Files.createFile(lock());
      return true;
    } catch (IOException e) {
      return false;
    }
  }
}
