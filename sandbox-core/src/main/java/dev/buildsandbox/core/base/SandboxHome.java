package dev.buildsandbox.core.base;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.File;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.UserPrincipal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Where everything that is safe to delete is kept.
 *
 * @param root holds the cache, the images and what is known of each step's last run
 * @param scratch holds the sandbox directories; the same as root unless that is in the workspace,
 *     or runs no programs
 * @param problem why the configured directory cannot be used, in which case nothing is cached
 */
public record SandboxHome(Path root, Path scratch, Optional<String> problem) {
  private static final Pattern HASH = Pattern.compile("[0-9a-f]{16}|[0-9a-f]{64}");

  public static SandboxHome open(Path configured, Path workspace) throws IOException {
    Path root;
    try {
      root = orCreated(configured).toRealPath();
      for (String part : List.of("cache", "actions", "locks")) {
        requireWritable(root.resolve(part));
      }
      if (root.startsWith(workspace) && !root.equals(workspace) && holdsOnlyOurs(root)) {
        Directories.hideFromScans(root);
      }
    } catch (IOException e) {
      Path fallback = fallback(workspace);
      return new SandboxHome(fallback, fallback, Optional.of(SandboxException.describe(e)));
    }
    return new SandboxHome(root, scratchFor(root, workspace), Optional.empty());
  }

  private static boolean holdsOnlyOurs(Path root) throws IOException {
    Set<String> ours =
        Set.of(
            "cache",
            "actions",
            "locks",
            "images",
            "index",
            "excerpts",
            "probes",
            "usage",
            "silent",
            "limits-told");
    return Directories.list(root).stream()
        .allMatch(child -> ours.contains(Directories.nameOf(child)));
  }

  /** Helpers and inputs have to run from there, which a noexec mount forbids. */
  private static Path scratchFor(Path root, Path workspace) throws IOException {
    Path first = root.startsWith(workspace) ? fallback(workspace) : root;
    if (runsPrograms(first)) {
      return first;
    }
    for (Path temporary : List.of(temporaryDirectory(), Path.of("/var/tmp"), Path.of("/dev/shm"))) {
      if (Files.isWritable(temporary)
          && !temporary.startsWith(workspace)
          && runsPrograms(privateIn(temporary, workspace))) {
        return privateIn(temporary, workspace);
      }
    }
    return first;
  }

  private static boolean runsPrograms(Path directory) {
    File sample = directory.resolve("runnable").toFile();
    try {
      return sample.canExecute()
          || ((sample.createNewFile() || sample.isFile())
              && sample.setExecutable(true)
              && sample.canExecute());
    } catch (IOException e) {
      return false;
    }
  }

  private static Path temporaryDirectory() {
    return Directories.real(Path.of(System.getProperty("java.io.tmpdir")).toAbsolutePath());
  }

  /** What steps have produced outside their build directories. It travels with the cache. */
  public Path products() {
    return cache().resolve("products");
  }

  /** What went into each step's latest results. It too travels with the cache. */
  public Path recent() {
    return cache().resolve("recent");
  }

  /** The markers of results that a run has refuted. */
  public Path withdrawn() {
    return cache().resolve("withdrawn");
  }

  /** The digests of files outside the workspace. */
  public Path index() {
    return root.resolve("index");
  }

  /** What was found in files outside the workspace. */
  public Path excerpts() {
    return root.resolve("excerpts");
  }

  public Path locks() {
    return scratch.resolve("locks");
  }

  /** The files and trees that are the plugin's. The home may hold other things beside them. */
  public List<Path> contents() throws IOException {
    List<Path> contents =
        new ArrayList<>(List.of(cache(), actions(), nativeHelpers(), locks(), index(), excerpts()));
    for (String name : List.of("probes", "usage", "silent")) {
      contents.add(root.resolve(name));
    }
    contents.addAll(entriesOf(sandboxes()));
    contents.addAll(entriesOf(images()));
    return contents;
  }

  /**
   * Lists the children that are named by a hash. The home may have had an {@code images} of its
   * own.
   */
  public static List<Path> entriesOf(Path directory) throws IOException {
    List<Path> entries = new ArrayList<>(Directories.list(directory));
    entries.removeIf(entry -> !HASH.matcher(Directories.nameOf(entry)).matches());
    return entries;
  }

  public Path cache() {
    return root.resolve("cache");
  }

  public Path actions() {
    return root.resolve("actions");
  }

  public Path images() {
    return root.resolve("images");
  }

  public Path sandboxes() {
    return scratch.resolve("sandboxes");
  }

  public Path nativeHelpers() {
    return scratch.resolve("native");
  }

  /** Guards the entry of this name in {@link #actions}, {@link #sandboxes} or {@link #images}. */
  public Path lock(String name) {
    return locks().resolve(name);
  }

  /**
   * The directory in which builds note that they found this lock taken, and went on all the same.
   */
  public Path othersAt(String lock) {
    return lock(lock + ".others");
  }

  /** Notes of the servers that have lately given no answer. */
  public Path silentServers() {
    return root.resolve("silent");
  }

  /** What guards one of the directories of steps, sandboxes or images. */
  public Path lockOf(Path directory) {
    return lock(Directories.nameOf(directory));
  }

  private static Path orCreated(Path directory) throws IOException {
    return Files.isDirectory(directory) ? directory : Directories.createPrivate(directory);
  }

  private static void requireWritable(Path directory) throws IOException {
    if (!Files.isWritable(orCreated(directory))) {
      throw new AccessDeniedException(directory.toString());
    }
  }

  private static Path fallback(Path workspace) throws IOException {
    return privateIn(temporaryDirectory(), workspace);
  }

  private static Path privateIn(Path temporary, Path workspace) throws IOException {
    // Only a file of our own tells who we are: a container's user often has no name.
    Path listener = Files.createFile(AtomicFiles.temporaryIn(temporary));
    UserPrincipal user = Files.getOwner(listener);
    Files.delete(listener);
    Path directory = temporary.resolve("maven-sandbox-" + user.getName().replaceAll("\\W", "_"));
    if (directory.startsWith(workspace)) {
      throw new SandboxException(
          "sandbox directories must lie outside the workspace "
              + workspace
              + ", and neither sandbox.home nor the temporary directory does. Set sandbox.home to another directory.");
    }
    if (!Files.getOwner(Directories.create(directory), NOFOLLOW_LINKS).equals(user)
        || Files.isSymbolicLink(directory)) {
      throw new SandboxException(
          directory
              + " belongs to somebody else. Set sandbox.home to a writable directory outside the workspace.");
    }
    return Directories.createPrivate(directory);
  }
}
