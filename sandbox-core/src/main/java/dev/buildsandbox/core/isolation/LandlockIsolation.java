package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.process.LauncherRequest;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.step.Level;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** The landlock level. Its rules can only grant, so hiding a path means granting all around it. */
final class LandlockIsolation implements Isolation {
  private static final String NO_RENAMES =
      "Landlock before Linux 5.19 refuses every rename or link across directories";

  private final Launcher launcher;

  LandlockIsolation(Launcher launcher) {
    this.launcher = launcher;
  }

  @Override
  public Level level() {
    return Level.LANDLOCK;
  }

  @Override
  public Optional<String> problem() throws IOException {
    return launcher.problemWith(
        "LANDLOCK", probe -> probe.run(this, LandlockIsolation::confine, Set.of()));
  }

  @Override
  public String fix() throws IOException {
    return launcher
        .fix()
        .orElse(
            "It needs Linux 5.13 or later with landlock in the lsm= boot option, and in Docker version 23 or later.");
  }

  @Override
  public List<String> shortcomings() throws IOException {
    List<String> lacks = new ArrayList<>();
    int version = version();
    if (version < 2) {
      lacks.add(NO_RENAMES);
    }
    if (version < 3) {
      lacks.add("Landlock before Linux 6.2 refuses truncate(2), in the sandbox too");
    }
    if (version < 6) {
      lacks.add(
          "Landlock before Linux 6.12 leaves abstract sockets and signals to other processes open");
    }
    return lacks;
  }

  /** An old kernel leaves no trace of that. */
  @Override
  public Optional<String> shortcomingBehind(String output) throws IOException {
    boolean triedRename = output.contains("EXDEV") || output.contains("ross-device");
    return triedRename && version() < 2 ? Optional.of(NO_RENAMES) : Optional.empty();
  }

  @Override
  public Launch launch(
      Sandbox sandbox, ProcessSpec command, Set<Launch.Watch> watched, Launch.Attachment attachment)
      throws IOException {
    return launcher.launch(sandbox, command, LandlockIsolation::confine, watched, attachment);
  }

  private int version() throws IOException {
    return problem().isEmpty()
        ? Integer.parseInt(launcher.fact(Probe.LANDLOCK_VERSION).orElse("1"))
        : Integer.MAX_VALUE;
  }

  private static List<String> confine(
      Sandbox sandbox, NativeHelpers helpers, LauncherRequest request) throws IOException {
    Set<Path> hidden = new HashSet<>(sandbox.hidden());
    hidden.add(sandbox.workspace());
    hidden.add(Path.of("/dev"));

    List<Path> readable = new ArrayList<>();
    grantAround(Path.of("/"), hidden, readable);
    readable.add(helpers.directory());
    for (Path path : sandbox.visible()) {
      grantAround(Directories.real(path), hidden, readable);
    }
    if (sandbox.hasNetwork()) {
      readable.add(Directories.real(Path.of("/etc/resolv.conf")));
    }

    List<Path> writable =
        new ArrayList<>(
            List.of(sandbox.root(), sandbox.directory().run(), sandbox.directory().temp()));
    for (Path path : sandbox.confinement().writable()) {
      grantAround(Directories.real(path), hidden, writable);
    }
    for (String device : Sandbox.DEVICES) {
      writable.add(Path.of("/dev", device));
    }
    for (Path device : sandbox.confinement().devices()) {
      writable.add(Directories.real(device));
    }
    if (sandbox.use() == Sandbox.Use.SHELL) {
      writable.addAll(List.of(Path.of("/dev/tty"), Path.of("/dev/pts")));
    }

    request.restrictFiles(readable, writable);
    request.set(LauncherRequest.Switch.CLOSE_NETWORK, !sandbox.hasNetwork());
    request.set(LauncherRequest.Switch.FILTER_SYSTEM_CALLS, true);
    return List.of();
  }

  private static void grantAround(Path path, Set<Path> hidden, List<Path> granted)
      throws IOException {
    boolean holdsHidden = false;
    for (Path other : hidden) {
      holdsHidden |= other.startsWith(path) && !other.equals(path);
    }
    if (!holdsHidden) {
      granted.add(path);
    } else if (Files.isReadable(path)) {
      for (Path child : Directories.list(path)) {
        if (!hidden.contains(child)) {
          grantAround(child, hidden, granted);
        }
      }
    }
  }
}
