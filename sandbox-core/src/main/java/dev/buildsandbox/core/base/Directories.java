package dev.buildsandbox.core.base;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;

/** Directory operations that never follow a link and are not stopped by a missing permission. */
public final class Directories {
  public static final String IGNORE_FILE = ".gitignore";

  private Directories() {}

  public static Path parentOf(Path path) {
    return requireNonNull(path.getParent());
  }

  public static String nameOf(Path path) {
    Path name = path.getFileName();
    return name == null ? "" : name.toString();
  }

  /** Unlike the JDK's method, accepts a link to a directory. */
  public static Path create(Path directory) throws IOException {
    return Files.isDirectory(directory) ? directory : Files.createDirectories(directory);
  }

  /** Creates the directory, or takes it over, for its owner alone. */
  public static Path createPrivate(Path directory) throws IOException {
    create(directory);
    if (Platform.HERE.isUnix()) {
      Files.setPosixFilePermissions(directory, PosixFilePermissions.fromString("rwx------"));
    }
    return directory;
  }

  /** Tells git, and the many tools that follow its rules, to pass the directory over. */
  public static void hideFromScans(Path directory) throws IOException {
    if (!directory.resolve(IGNORE_FILE).toFile().exists()) {
      AtomicFiles.write(directory.resolve(IGNORE_FILE), out -> out.write("*\n".getBytes(UTF_8)));
    }
  }

  /** The name is the one that the user knows the link by. */
  public static void createLink(Path link, String target, String name) throws IOException {
    try {
      Files.createSymbolicLink(link, Path.of(target));
    } catch (FileSystemException | UnsupportedOperationException e) {
      if (Platform.HERE.isUnix()) {
        throw e;
      }
    }
    if (!Files.exists(link, NOFOLLOW_LINKS)) {
      throw new SandboxException(
          "the link "
              + name
              + " cannot be created. Windows allows that with Developer Mode switched on, or with the right to create symbolic links. Or have a copy made in its place, and leave <staging> at copy.");
    }
  }

  /** The children, or none if the directory does not exist. */
  public static List<Path> list(Path directory) throws IOException {
    List<Path> children = new ArrayList<>();
    try (DirectoryStream<Path> stream = Files.newDirectoryStream(directory)) {
      for (Path child : stream) {
        children.add(child);
      }
    } catch (NoSuchFileException | NotDirectoryException e) {
      return List.of();
    } catch (DirectoryIteratorException e) {
      throw requireNonNull(e.getCause());
    }
    return children;
  }

  /** Deletes a file, a link or a whole tree, if it exists. */
  public static void delete(Path path) throws IOException {
    if (Files.isDirectory(path, NOFOLLOW_LINKS)) {
      unlock(path);
      for (Path child : list(path)) {
        delete(child);
      }
    } else if (!Platform.HERE.isUnix()) {
      path.toFile().setWritable(true);
    }
    Files.deleteIfExists(path);
  }

  /** Gives the owner full access to a directory. */
  public static void unlock(Path directory) {
    File file = directory.toFile();
    file.setReadable(true);
    file.setWritable(true);
    file.setExecutable(true);
  }

  /** Resolves the links in as much of the path as exists. */
  public static Path real(Path path) {
    try {
      return path.toRealPath();
    } catch (IOException e) {
      Path parent = path.getParent();
      return parent == null ? path : real(parent).resolve(nameOf(path)).normalize();
    }
  }
}
