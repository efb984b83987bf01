package dev.buildsandbox.core.hints;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.recording.PathNames;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Option;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds in a failed command's trace what its sandbox kept from it. */
public final class Refusals {

  private static final int MAX_EACH = 100;
  private static final Path TMP = Path.of("/tmp");
  private static final Path SHARED_MEMORY = Path.of("/dev/shm");
  private static final String NAMESPACE = "<isolation>namespace</isolation>";
  private static final Pattern JAVA_NETWORK_ERROR = Pattern.compile("java\\.net\\.\\w+Exception");

  private final Resolution resolved;
  private final Sandbox sandbox;
  private final PathNames names;
  private final SandboxHome home;
  private final Exit exit;
  private final boolean namespaceWorks;

  public Refusals(
      Resolution resolved,
      Sandbox sandbox,
      PathNames names,
      SandboxHome home,
      Exit exit,
      boolean namespaceWorks) {
    this.resolved = resolved;
    this.sandbox = sandbox;
    this.names = names;
    this.home = home;
    this.exit = exit;
    this.namespaceWorks = namespaceWorks;
  }

  /** The strongest first. */
  private enum Kind {
    BY_REAL_PATH,
    HOST_WRITE,
    TMP_WRITE,
    WORKSPACE_WRITE,
    DEVICE,
    HIDDEN_FILE
  }

  private Layout layout() {
    return resolved.layout();
  }

  private void sort(PathAccess access, Map<Kind, List<Path>> refused) {
    Kind kind =
        sandbox.level().isInPlace() || !RawPaths.isText(access.path()) ? null : kindOf(access);
    List<Path> paths =
        kind == null ? null : refused.computeIfAbsent(kind, none -> new ArrayList<>());
    if (paths != null && paths.size() < MAX_EACH) {
      String inside = names.inWorkspace(access);
      paths.add(inside == null ? access.path() : layout().workspace().resolve(inside));
    }
  }

  private @Nullable Kind kindOf(PathAccess access) {
    Path path = access.path();
    // mkdir -p tries what is there already.
    boolean failedWrite =
        access.triedToWrite()
            && !access.wasChanged()
            && access.kind() != PathAccess.Kind.DIRECTORY
            && !(access.kind() == PathAccess.Kind.MISSING && access.existedAtSomeTime())
            && !KnownTool.Paths.DISPENSABLE.occurIn(path.toString());
    String inside = names.inWorkspace(access);
    if (inside != null) {
      return failedWrite
              && access.lackedItsDirectory()
              && Files.isDirectory(Directories.parentOf(layout().workspace().resolve(inside)))
          ? Kind.WORKSPACE_WRITE
          : null;
    }
    if (!sandbox.level().isEnforced()
        || names.isFreeToChange(access)
        || path.startsWith(home.root())
        || path.getParent() == null) {
      return null;
    }
    boolean isShown = sandbox.isHostPath(path);
    if (layout().isMirrored(path) && !isShown) {
      return failedWrite || (access.wasUsed() && Files.isRegularFile(path))
          ? Kind.BY_REAL_PATH
          : null;
    }
    if (path.startsWith("/dev") && !path.startsWith(SHARED_MEMORY)) {
      return isClosedDevice(access) ? Kind.DEVICE : null;
    }
    boolean isPrivate =
        sandbox.level().hasOwnRoot()
            && (path.startsWith(TMP) || path.startsWith(SHARED_MEMORY))
            && !isShown;
    if (failedWrite
        && sandbox.image() == null
        && (!isPrivate || access.lackedItsDirectory())
        && Files.isDirectory(path.getParent())
        && !path.startsWith("/run")) {
      return path.getParent().equals(TMP) ? Kind.TMP_WRITE : Kind.HOST_WRITE;
    }
    boolean wasKeptFromIt =
        sandbox.level().hasOwnRoot()
            ? access.wasUsed()
                && access.kind() != PathAccess.Kind.FILE
                && access.kind() != PathAccess.Kind.LINK
            : access.triedToRead();
    return wasKeptFromIt
            && !isShown
            && sandbox.image() == null
            && !access.triedToWrite()
            && Files.exists(path)
            && !Files.isDirectory(path)
        ? Kind.HIDDEN_FILE
        : null;
  }

  /** Shells try the terminal, and do without. */
  private boolean isClosedDevice(PathAccess access) {
    Path path = access.path();
    return (access.triedToRead() || access.triedToWrite())
        && !Sandbox.isUsualDevice(path)
        && !path.endsWith("tty")
        && !Sandbox.isBelowAny(path, sandbox.confinement().devices())
        && Files.exists(path)
        && !Files.isDirectory(path);
  }

  /** The lookups are the workspace's paths that it missed. */
  public List<String> hints(List<String> lookups) throws IOException {
    Map<Kind, List<Path>> refused = new EnumMap<>(Kind.class);
    exit.trace().forEach(access -> sort(access, refused));
    List<String> hints = new ArrayList<>();
    refused.forEach(
        (kind, paths) -> {
          paths.sort(Comparator.comparing(this::wasNotMentioned));
          hints.add(hintFor(kind, paths));
        });
    boolean enforced = sandbox.level().isEnforced();
    if (enforced && exit.trace().has(FileTrace.Event.WANTED_USER_NAMESPACE)) {
      hints.add(
          Hint.of(
              "It tried to start a sandbox of its own, which the isolation "
                  + Words.label(sandbox.level())
                  + " refuses. Switch that one off, or give up ours",
              List.of("<isolation>directory</isolation>")));
    }
    if (enforced && !sandbox.confinement().has(Option.NETWORK) && wantedNetwork()) {
      hints.add(
          Hint.of(
              "It tried the network, which is closed"
                  + (sandbox.level().hasOwnRoot()
                      ? ""
                      : ", and at landlock so is 127.0.0.1; the isolation namespace has a private one"),
              List.of("<network>true</network>")));
    }
    List<Path> outputs = refused.getOrDefault(Kind.WORKSPACE_WRITE, List.of());
    List<String> inputs =
        lookups.stream()
            .filter(
                name ->
                    outputs.stream()
                        .noneMatch(output -> output.startsWith(layout().workspace().resolve(name))))
            .sorted(Comparator.comparing(name -> wasNotMentioned(Path.of(name))))
            .map(layout()::typed)
            .toList();
    if (!inputs.isEmpty()) {
      hints.add("It " + Hint.ofInputs(inputs.stream().limit(5).toList(), 5));
    }
    return hints;
  }

  /** Every JVM opens a socket, only to learn which protocols there are. */
  private boolean wantedNetwork() throws IOException {
    AtomicBoolean ranJava = new AtomicBoolean();
    exit.trace()
        .forEach(access -> ranJava.compareAndSet(false, access.path().endsWith("libnet.so")));
    return exit.trace().has(FileTrace.Event.WANTED_NETWORK)
        && (sandbox.level().hasOwnRoot()
            || !ranJava.get()
            || JAVA_NETWORK_ERROR.matcher(exit.tail()).find());
  }

  private boolean wasNotMentioned(Path path) {
    return !exit.tail().contains(Directories.nameOf(path));
  }

  private String hintFor(Kind kind, List<Path> paths) {
    String some =
        Words.some(
            paths.stream()
                .map(
                    path ->
                        layout().isMirrored(path) && kind != Kind.BY_REAL_PATH
                            ? typed(path)
                            : path.toString())
                .toList(),
            3);
    return switch (kind) {
      case BY_REAL_PATH ->
          Hint.of(
              "It used the workspace's own path, as in "
                  + some
                  + ", and its files are elsewhere in a sandbox",
              Stream.concat(
                      Stream.of("<keepPaths>true</keepPaths>"),
                      Stream.concat(
                          Stream.of("<isolation>none</isolation>").filter(line -> !namespaceWorks),
                          paths.stream()
                              .filter(
                                  path ->
                                      Files.isRegularFile(path)
                                          && resolved.inputs().staged().find(layout().nameOf(path))
                                              == null
                                          && !resolved
                                              .declarations()
                                              .isOutput(layout().nameOf(path)))
                              .map(path -> Words.element("input", typed(path)))))
                  .toList());
      case HOST_WRITE ->
          Hint.of(
              "It tried to write " + some + ", outside the workspace",
              paths.stream()
                  .map(
                      path ->
                          Hint.nested(
                              "writable",
                              "path",
                              Files.exists(path) || path.getNameCount() == 1
                                  ? path
                                  : Directories.parentOf(path)))
                  .toList());
      case TMP_WRITE ->
          Hint.of(
              "It tried to write "
                  + some
                  + ", and at landlock only $TMPDIR is open. Point it there, as with java -Djava.io.tmpdir=\"$TMPDIR\", or give it a /tmp",
              List.of(namespaceWorks ? NAMESPACE : Hint.nested("writable", "path", TMP)));
      case WORKSPACE_WRITE ->
          Hint.of(
              "It tried to write " + some + ", whose directory is not in the sandbox",
              paths.stream().map(path -> Words.element("output", typed(path))).toList());
      case DEVICE ->
          paths.contains(Path.of("/dev/ptmx")) && namespaceWorks
              ? Hint.of(
                  "It wanted a pseudo-terminal, which landlock does not have", List.of(NAMESPACE))
              : Hint.of(
                  "It tried to open " + some,
                  paths.stream().map(path -> Hint.nested("devices", "device", path)).toList());
      case HIDDEN_FILE ->
          Hint.of(
              "It wanted " + some + ", which the sandbox hides",
              paths.stream()
                  .map(
                      path ->
                          Files.isRegularFile(path)
                              ? Hint.nested("tools", "tool", path)
                              : Hint.nested("writable", "path", path))
                  .toList());
    };
  }

  private String typed(Path path) {
    return layout().typed(layout().nameOf(path));
  }
}
