package dev.buildsandbox.core.isolation;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Option;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/** The file system of a namespace, as bubblewrap's arguments. */
final class Mounts {
  static final Path WORK = Path.of("/sandbox");
  static final Path TEMP = Path.of("/sandbox.tmp");
  static final Path RUN = Path.of("/run/sandbox");
  static final Path HELPERS = Path.of("/run/sandbox-helpers");

  private static final Set<String> REPLACED =
      Set.of("dev", "proc", "sys", "tmp", "run", "sandbox", "sandbox.tmp");
  private static final List<String> SIZES =
      List.of(
          "/sys/devices/system/cpu",
          "/sys/devices/system/node",
          "/sys/fs/cgroup",
          "/sys/kernel/mm/transparent_hugepage");
  private static final String TERMINALS = "/run/sandbox-dev";
  private static final Path ROOT = Path.of("/");

  private final Sandbox sandbox;
  private final Path source;

  /** Whether a file can be renamed from the temporary directory into an output. */
  private final boolean hasOneMount;

  /** The mounts are sorted, so that each comes after those that it lies in. */
  private final SortedMap<Path, List<String>> mounts = new TreeMap<>();

  /** The fresh, empty file systems: only in these can a mount point be created. */
  private final Set<Path> blank = new HashSet<>();

  private final Set<Path> sealed = new TreeSet<>();

  /** Only a recent bubblewrap can close a root that is a directory of ours. */
  Mounts(Sandbox sandbox, NativeHelpers helpers, boolean recent) throws IOException {
    this.sandbox = sandbox;
    this.source = requireNonNullElse(sandbox.image(), ROOT);
    this.hasOneMount =
        recent
            && sandbox.image() == null
            && sandbox.seenRoot().equals(WORK)
            && !sandbox.workspace().startsWith(WORK);
    addRoot();
    addDevices();
    if (sandbox.image() == null) {
      hide(sandbox.workspace());
      for (Path path : sandbox.hidden()) {
        hide(path);
      }
    }
    if (!hasOneMount) {
      bind("--bind", sandbox.root(), sandbox.seenRoot());
      bind("--bind", sandbox.directory().temp(), TEMP);
    }
    bind("--bind", sandbox.directory().run(), RUN);
    bind("--ro-bind", helpers.directory(), HELPERS);
    for (Path path : new TreeSet<>(sandbox.visible())) {
      reveal("--ro-bind", path);
    }
    for (Path path : sandbox.confinement().writable()) {
      reveal("--bind", path);
    }
    addIdentity();
    if (sandbox.hasNetwork()) {
      addResolver();
    }
  }

  List<String> arguments() {
    List<String> arguments = new ArrayList<>();
    for (List<String> mount : mounts.values()) {
      arguments.addAll(mount);
    }
    for (Path path : sealed) {
      arguments.addAll(List.of("--remount-ro", path.toString()));
    }
    if (hasOneMount) {
      arguments.addAll(List.of("--chmod", "0555", "/"));
    }
    return arguments;
  }

  private boolean isRootWritable() {
    return sandbox.image() != null && sandbox.use() != Sandbox.Use.STEP;
  }

  private void addRoot() throws IOException {
    if (isRootWritable()) {
      bind("--bind", source, ROOT);
    } else {
      blank.add(ROOT);
      if (hasOneMount) {
        mounts.put(ROOT, List.of("--bind", sandbox.directory().root().toString(), "/"));
      } else {
        sealed.add(ROOT);
      }
      addChildrenOf(ROOT);
      addBlank(Path.of("/sys"), true);
      for (String path : SIZES) {
        mounts.put(Path.of(path), List.of("--ro-bind-try", path, path));
      }
    }
    mounts.put(Path.of("/proc"), List.of("--proc", "/proc"));
    sealed.add(Path.of("/proc"));
    addBlank(Path.of("/tmp"), false);
    addBlank(Path.of("/run"), true);
  }

  private void addChildrenOf(Path directory) throws IOException {
    for (Path child : Directories.list(inSource(directory))) {
      String name = Directories.nameOf(child);
      if (name.indexOf('\ufffd') >= 0 || (directory.equals(ROOT) && REPLACED.contains(name))) {
        continue;
      }
      Path at = directory.resolve(name);
      if (Files.isSymbolicLink(child)) {
        mounts.putIfAbsent(
            at, List.of("--symlink", Files.readSymbolicLink(child).toString(), at.toString()));
      } else {
        mounts.putIfAbsent(at, List.of("--ro-bind-try", child.toString(), at.toString()));
      }
    }
  }

  private void addDevices() {
    Path dev = Path.of("/dev");
    addBlank(dev, true);
    addBlank(dev.resolve("shm"), false);
    List<Path> devices = new ArrayList<>(sandbox.confinement().devices());
    for (String name : Sandbox.DEVICES) {
      devices.add(dev.resolve(name));
    }
    if (sandbox.use() == Sandbox.Use.SHELL) {
      devices.addAll(List.of(dev.resolve("tty"), dev.resolve("pts")));
    } else if (!devices.contains(dev.resolve("pts")) && !devices.contains(dev.resolve("ptmx"))) {
      // Only this option mounts private pseudo-terminals, and it would add more than those to /dev.
      mounts.put(Path.of(TERMINALS), List.of("--dev", TERMINALS));
      mounts.put(dev.resolve("pts"), List.of("--symlink", TERMINALS + "/pts", "/dev/pts"));
      mounts.put(dev.resolve("ptmx"), List.of("--symlink", "pts/ptmx", "/dev/ptmx"));
    }
    for (Path device : devices) {
      mounts.put(device, List.of("--dev-bind-try", device.toString(), device.toString()));
    }
    for (Map.Entry<String, String> link :
        Map.of("fd", "", "stdin", "/0", "stdout", "/1", "stderr", "/2").entrySet()) {
      mounts.put(
          dev.resolve(link.getKey()),
          List.of("--symlink", "/proc/self/fd" + link.getValue(), "/dev/" + link.getKey()));
    }
  }

  private void hide(Path path) {
    // Where nothing of the host shows, there is nothing to hide. The workspace is still sealed.
    if (!path.equals(sandbox.workspace()) && blank.contains(enclosingMount(path))) {
      return;
    }
    if (Files.isDirectory(path)) {
      addBlank(path, true);
    } else {
      mounts.put(path, List.of("--ro-bind", "/dev/null", path.toString()));
    }
  }

  private void reveal(String option, Path path) throws IOException {
    Path real = Directories.real(path);
    for (Path at : new LinkedHashSet<>(List.of(real, path))) {
      Path enclosing = enclosingMount(at);
      boolean masked = sandbox.hidden().contains(at);
      boolean shown =
          !masked
              && !blank.contains(enclosing)
              && !enclosing.equals(sandbox.seenRoot())
              && (sandbox.image() == null
                  || Objects.equals(
                      mounts.get(enclosing),
                      List.of("--ro-bind", enclosing.toString(), enclosing.toString())));
      if (Files.exists(real) && (!shown || (option.equals("--bind") && at.equals(real)))) {
        bind(option, real, at);
        hideAgainBelow(at);
      }
    }
  }

  private void hideAgainBelow(Path revealed) {
    List<Path> hidden = new ArrayList<>(sandbox.hidden());
    hidden.add(sandbox.workspace());
    for (Path path : hidden) {
      if (path.startsWith(revealed) && !mounts.containsKey(path)) {
        hide(path);
      }
    }
  }

  private void addIdentity() throws IOException {
    Confinement confinement = sandbox.confinement();
    String name = confinement.idOf(Option.UID).equals("0") ? "root" : "sandbox";
    Path run = sandbox.directory().run();
    // A JVM takes user.home from here, and not from HOME.
    Files.writeString(
        run.resolve("passwd"),
        name
            + ":x:"
            + confinement.idOf(Option.UID)
            + ":"
            + confinement.idOf(Option.GID)
            + "::"
            + sandbox.seen(sandbox.directory().home())
            + ":/bin/sh\nnobody:x:65534:65534::/:/bin/false\n");
    Files.writeString(
        run.resolve("group"),
        name + ":x:" + confinement.idOf(Option.GID) + ":\nnogroup:x:65534:\n");
    for (String file : List.of("passwd", "group")) {
      Path at = Path.of("/etc", file);
      if (!isRootWritable()
          && (sandbox.image() != null || Files.isRegularFile(at, NOFOLLOW_LINKS))) {
        bind("--ro-bind", run.resolve(file), at);
      }
    }
  }

  private void addResolver() throws IOException {
    for (Path file : List.of(Path.of("/etc/resolv.conf"), Path.of("/etc/hosts"))) {
      if (sandbox.image() == null) {
        reveal("--ro-bind", file);
      } else if (Files.exists(file)) {
        bind("--ro-bind", Directories.real(file), file);
      }
    }
  }

  private void bind(String option, Path from, Path at) throws IOException {
    if (sandbox.image() != null && !at.equals(ROOT)) {
      makeRoomInImage(at);
    }
    mounts.put(at, List.of(option, from.toString(), at.toString()));
    blank.remove(at);
    sealed.remove(at);
  }

  /** A read-only image has no place for a new mount point, so its directories are rebuilt. */
  private void makeRoomInImage(Path at) throws IOException {
    if (isRootWritable()) {
      if (Files.isSymbolicLink(inSource(at))
          && Directories.real(Directories.parentOf(inSource(at))).startsWith(source)) {
        Files.delete(inSource(at));
      }
      return;
    }
    for (int depth = 1; depth < at.getNameCount(); depth++) {
      Path directory = ROOT.resolve(at.subpath(0, depth));
      List<String> mount = mounts.get(directory);
      if (mount != null && mount.get(0).equals("--ro-bind-try")) {
        mounts.put(directory, List.of("--dir", directory.toString()));
        blank.add(directory);
        addChildrenOf(directory);
      }
    }
  }

  private void addBlank(Path path, boolean readOnly) {
    mounts.put(path, List.of("--tmpfs", path.toString()));
    blank.add(path);
    if (readOnly) {
      sealed.add(path);
    }
  }

  private Path enclosingMount(Path path) {
    Path at = path;
    while (!at.equals(ROOT) && !mounts.containsKey(at)) {
      at = Directories.parentOf(at);
    }
    return at;
  }

  private Path inSource(Path path) {
    return source.resolve(ROOT.relativize(path));
  }
}
