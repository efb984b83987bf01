package dev.buildsandbox.core.isolation;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The parts of one step's directory under {@code sandbox.home}.
 *
 * @param outside takes what the command itself writes, if there is one
 */
public record SandboxDirectory(Path base, @Nullable MachineTemp outside) {
  /** A longer path would leave no room for a socket's name. */
  static final int MAX_TEMP_LENGTH = 64;

  public SandboxDirectory(Path base) {
    this(base, null);
  }

  /** The mirror of the workspace. */
  public Path work() {
    return root().resolve("sandbox");
  }

  /** A namespace's root, so that the mirror and the temporary directory are on one mount. */
  Path root() {
    return base.resolve("root");
  }

  /** What {@link #work} was filled with. */
  public Path stagedRecord() {
    return base.resolve("staged");
  }

  /** What lasts for one run only, besides the temporary directory. */
  public Path run() {
    return base.resolve("run");
  }

  /** The directory for the files of one run that the command's own processes write. */
  Path commandFiles() {
    return outside == null ? run() : outside.pluginFiles();
  }

  public Path home() {
    return commandFiles().resolve("home");
  }

  public Path temp() {
    return outside == null ? root().resolve("sandbox.tmp") : outside.directory();
  }

  /** Links to {@link #temp} from a path that leaves room for a socket's name, if that needs one. */
  public void shortenTemp() {
    if (Platform.HERE.isUnix() && temp().toString().length() > MAX_TEMP_LENGTH) {
      try {
        Files.createSymbolicLink(tempLink(), temp());
      } catch (IOException e) {
        /* The long path will have to do. */
      }
    }
  }

  /** The link if there is one of ours. */
  Path shortestTemp() {
    try {
      return Files.isSymbolicLink(tempLink())
              && Files.readSymbolicLink(tempLink()).equals(temp())
              && Files.getOwner(tempLink(), NOFOLLOW_LINKS).equals(Files.getOwner(base))
          ? tempLink()
          : temp();
    } catch (IOException e) {
      return temp();
    }
  }

  private Path tempLink() {
    return Path.of("/tmp/sandbox-" + Hasher.nameFor("temp", base.toString()));
  }

  public Path report() {
    return run().resolve("report");
  }

  public Path trace() {
    return run().resolve("trace");
  }

  /** Holds the named pipes of a companion. The first has the number 1. */
  public Path companion(int number) {
    return run().resolve("companion-" + number);
  }

  /** The command itself has the number 0. */
  public JvmFiles jvm(int number) {
    return new JvmFiles(commandFiles(), number);
  }

  /** Those of the command and of each companion, whether or not the agent wrote any. */
  public List<JvmFiles> jvms() {
    return IntStream.iterate(
            0, number -> number == 0 || Files.isDirectory(companion(number)), number -> number + 1)
        .mapToObj(this::jvm)
        .toList();
  }

  public Path log() {
    return base.resolve("log");
  }

  public void prepareRun() throws IOException {
    if (!Files.isDirectory(Directories.parentOf(base))) {
      Directories.createPrivate(Directories.parentOf(base));
    }
    endRun();
    Files.createDirectories(home());
    Files.createDirectories(temp());
  }

  /**
   * Gives the command a temporary directory in one of these places. This directory must be prepared
   * already.
   */
  public SandboxDirectory withTempIn(List<Path> places) throws IOException {
    SandboxDirectory moved = new SandboxDirectory(base, MachineTemp.create(places, base));
    Files.createDirectories(moved.home());
    return moved;
  }

  public void endRun() throws IOException {
    if (outside != null) {
      outside.deleteIfIdle();
    }
    if (!shortestTemp().equals(temp())) {
      Files.deleteIfExists(tempLink());
    }
    Directories.unlock(root());
    for (Path child : Directories.list(root())) {
      if (!child.equals(work())) {
        Directories.delete(child);
      }
    }
    // Where 0.1.0 kept the mirror.
    Directories.delete(base.resolve("work"));
    Directories.delete(run());
    Files.deleteIfExists(log());
  }
}
