package dev.buildsandbox.core.observe;

import static dev.buildsandbox.core.key.MachineFact.HOST_NAME;
import static dev.buildsandbox.core.key.MachineFact.KERNEL;
import static dev.buildsandbox.core.key.MachineFact.LIMITS;
import static dev.buildsandbox.core.key.MachineFact.MEMORY;
import static dev.buildsandbox.core.key.MachineFact.PROCESSORS;
import static dev.buildsandbox.core.key.MachineFact.SEARCH_PATH;
import static dev.buildsandbox.core.key.MachineFact.UMASK;
import static dev.buildsandbox.core.key.MachineFact.USER;
import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.MachineProgram;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.MachineFact;
import dev.buildsandbox.core.key.ObservedView;
import dev.buildsandbox.core.key.TestFiles;
import dev.buildsandbox.core.process.Evidence;
import dev.buildsandbox.core.process.FileTrace;
import dev.buildsandbox.core.process.PathUse;
import dev.buildsandbox.core.process.VariableUsage;
import dev.buildsandbox.core.resolve.Resolution;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.zip.ZipException;

/**
 * Finds the facts about the machine that a step without declarations asked for. No traced call
 * shows such a question, so this goes by what the project's own code and data name, as far as the
 * step used them. It is unsound where only the JDK or a library asks, which they do in every run,
 * as to size their pools.
 */
final class MachineQuestions implements FileTrace.Visitor {
  /** A file asks for the fact if it holds all of these words. */
  private record Sign(MachineFact fact, List<String> words) {
    Sign(MachineFact fact, String... words) {
      this(fact, List.of(words));
    }
  }

  /** A string constant as a class file has it, after its length. */
  private static final String PATH_CONSTANT = "\1\0\4PATH";

  private static final List<Sign> SIGNS_IN_TESTS =
      List.of(
          new Sign(PROCESSORS, "vailableProcessors"),
          new Sign(PROCESSORS, "getCommonPoolParallelism"),
          new Sign(PROCESSORS, "ForkJoinPool", "getParallelism"),
          new Sign(PROCESSORS, "/proc/cpuinfo"),
          new Sign(MEMORY, "maxMemory"),
          new Sign(MEMORY, "MemoryMXBean"),
          new Sign(MEMORY, "OperatingSystemMXBean", "MemorySize"),
          new Sign(MEMORY, "/proc/meminfo"),
          new Sign(USER, "user.name"),
          new Sign(USER, "user.home"),
          new Sign(USER, "SystemUtils", "USER_"),
          new Sign(USER, "SystemUtils", "getUser"),
          new Sign(USER, "UnixSystem"),
          new Sign(USER, "UserPrincipal", "getOwner"),
          new Sign(USER, "ProcessHandle$Info", "user"),
          new Sign(HOST_NAME, "kernel/hostname"),
          new Sign(KERNEL, "os.version"),
          new Sign(KERNEL, "SystemUtils", "OS_VERSION"),
          new Sign(KERNEL, "OperatingSystemMXBean", "getVersion"),
          new Sign(KERNEL, "/proc/version"),
          new Sign(KERNEL, "kernel/osrelease"),
          new Sign(LIMITS, "getMaxFileDescriptorCount"),
          new Sign(LIMITS, "ulimit"),
          new Sign(LIMITS, "/proc/self/limits"),
          new Sign(UMASK, "getPosixFilePermissions"),
          new Sign(UMASK, "PosixFileAttributes"),
          new Sign(UMASK, "umask"),
          new Sign(SEARCH_PATH, PATH_CONSTANT),
          new Sign(SEARCH_PATH, "env.PATH"),
          new Sign(SEARCH_PATH, "${PATH"));

  /**
   * The host name differs in every container, so naming the method is not enough. The JDK loads
   * this class when somebody calls it.
   */
  private static final String HOST_LOOKED_UP = "java/net/InetAddress$CachedLocalHost";

  private static final int OVERLAP = 32;

  /** No class or file of settings is larger. */
  private static final int MAX_ENTRY_BYTES = 1024 * 1024;

  private final Resolution resolved;
  private final ObservedView view;
  private final TestFiles testFiles;
  private final Path userHome = Path.of(System.getProperty("user.home", "/root"));
  private final PathNames names;
  private final List<Path> ownFiles = new ArrayList<>();
  private final Set<MachineProgram> programs = EnumSet.noneOf(MachineProgram.class);
  private final Set<MachineFact> facts = EnumSet.noneOf(MachineFact.class);

  MachineQuestions(Resolution resolved, ObservedView view, PathNames names) {
    this.resolved = resolved;
    this.view = view;
    this.testFiles = view.testFiles();
    this.names = names;
  }

  @Override
  public void visit(PathUse use) {
    Path path = use.path();
    // On some systems each of these programs is a link to one that does all.
    if (use.is(PathUse.Flag.RUN)
        || (use.kind() == PathUse.Kind.LINK && Directories.parentOf(path).endsWith("bin"))) {
      MachineProgram.named(path.toString()).ifPresent(programs::add);
    }
    if (use.is(PathUse.Flag.CONSULTED) && RawPaths.isText(path) && isProjects(path)) {
      ownFiles.add(path);
    } else if (testFiles.jvm().runsTests() && isInAHome(use)) {
      // Another user's JVM would look into another home, and read no variable for that.
      facts.add(USER);
    }
  }

  /** Why what the step printed holds only for the moment at which it ran. */
  Optional<String> obstacle() {
    return programs.stream()
        .filter(program -> program.tellsOfTheMoment() && resolved.mode().printsResults())
        .findFirst()
        .map(
            program ->
                "it ran "
                    + Words.label(program)
                    + ", whose answer depends on the moment, and not on files");
  }

  /**
   * @param loadedClasses lists the classes that a JVM with tests had loaded, if its agent could
   *     write that
   */
  List<Dependency> dependencies(VariableUsage usage, Path loadedClasses) throws IOException {
    List<Sign> signs = signsOfPrograms();
    Optional<Set<String>> loaded = Optional.empty();
    if (testFiles.jvm().runsTests()) {
      if (Files.exists(loadedClasses)) {
        loaded = Optional.of(new HashSet<>(Files.readAllLines(loadedClasses, ISO_8859_1)));
      }
      signs.addAll(SIGNS_IN_TESTS);
      if (loaded.map(classes -> classes.contains(HOST_LOOKED_UP)).orElse(true)) {
        signs.add(new Sign(HOST_NAME, "getLocalHost"));
      }
    }
    if (usage.evidenceFor("PATH") == Evidence.UNREAD) {
      signs.removeIf(sign -> sign.fact == SEARCH_PATH);
    }
    search(signs, String.join(" ", resolved.command().arguments()), new HashSet<>());
    for (Path file : ownFiles) {
      if (!signs.isEmpty() && Files.isRegularFile(file) && Files.isReadable(file)) {
        search(signs, file, loaded);
      }
    }
    return facts.stream().<Dependency>map(Dependency.OfMachine::of).toList();
  }

  /**
   * Libraries and build tools run uname or hostname unasked, and machines that are alike differ in
   * those.
   */
  private List<Sign> signsOfPrograms() {
    List<Sign> signs = new ArrayList<>();
    for (MachineProgram program : programs) {
      switch (program) {
        case NPROC, LSCPU, GETCONF -> facts.add(PROCESSORS);
        case ID, WHOAMI, LOGNAME, GROUPS -> facts.add(USER);
        case HOSTNAME -> signs.add(new Sign(HOST_NAME, "hostname"));
        case UNAME ->
            Collections.addAll(
                signs,
                new Sign(KERNEL, "uname"),
                new Sign(HOST_NAME, "uname -n"),
                new Sign(HOST_NAME, "uname -a"));
        default -> {}
      }
    }
    if (resolved.mode().printsResults()) {
      signs.stream()
          .filter(sign -> !sign.words.get(0).contains(" -"))
          .forEach(sign -> facts.add(sign.fact));
    }
    return signs;
  }

  private void search(List<Sign> signs, Path file, Optional<Set<String>> loaded)
      throws IOException {
    if (loaded.isEmpty()
        || !file.toString().endsWith(".jar")
        || !testFiles.classpath().contains(file)) {
      Set<String> seen = new HashSet<>();
      new FileText(OVERLAP, text -> search(signs, text, seen)).read(file);
      return;
    }
    try (JarFile jar = new JarFile(file.toFile(), false, JarFile.OPEN_READ, Runtime.version())) {
      for (JarEntry entry : jar.versionedStream().toList()) {
        String name = Value.of(entry.getName()).octets();
        if (!name.endsWith(".class")
            || loaded.get().contains(name.substring(0, name.length() - ".class".length()))) {
          try (InputStream in = jar.getInputStream(entry)) {
            search(signs, new String(in.readNBytes(MAX_ENTRY_BYTES), ISO_8859_1), new HashSet<>());
          }
        }
      }
    } catch (ZipException e) {
      // The JVM has loaded nothing from it either.
    }
  }

  /** The set gathers the words of one file, which may come in several pieces. */
  private void search(List<Sign> signs, String text, Set<String> seen) {
    signs.removeIf(sign -> facts.contains(sign.fact));
    for (Sign sign : signs) {
      for (String word : sign.words) {
        if (!seen.contains(word) && text.contains(word)) {
          seen.add(word);
        }
      }
      if (seen.containsAll(sign.words)) {
        facts.add(sign.fact);
      }
    }
  }

  /** A file of the checkout, or the jar of another module. */
  private boolean isProjects(Path file) {
    return resolved.layout().isMirrored(file)
        ? !view.ignores(file) && !file.toString().contains("/node_modules/")
        : testFiles.classpath().contains(file) && !testFiles.isLibrary(file);
  }

  private boolean isInAHome(PathUse use) {
    Path path = use.path();
    if (!(path.startsWith(userHome) || path.startsWith("/home") || path.startsWith("/root"))
        || !(use.is(PathUse.Flag.USED) || use.is(PathUse.Flag.LISTED))) {
      return false;
    }
    String name = names.of(use);
    return name != null && name.startsWith("/");
  }
}
