package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.process.LauncherRequest;
import dev.buildsandbox.core.process.NativeHelpers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The landlock level. Its rules can only grant, so hiding a path means granting all around it. */
final class Landlock {
  private Landlock() {}

  static void confine(Sandbox sandbox, NativeHelpers helpers, LauncherRequest request)
      throws IOException {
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
