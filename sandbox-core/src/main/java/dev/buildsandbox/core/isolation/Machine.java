package dev.buildsandbox.core.isolation;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.Room;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.process.SupervisedProcess;
import dev.buildsandbox.core.step.Level;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What works on this machine, probed when first needed and remembered. Thread-safe. */
public final class Machine {
  public static final RecordFormat FORMAT = new RecordFormat("probes", 1);
  public static final String NO_RENAMES =
      "Landlock before Linux 5.19 refuses every rename or link across directories";
  private static final long MEMORY_MILLIS = 24 * 60 * 60 * 1000L;

  private enum Feature {
    LAUNCHER,
    OBSERVER,
    TRACER,
    LANDLOCK,
    NAMESPACE,
    NAMESPACE_WITH_OLD_BUBBLEWRAP
  }

  private final SandboxHome home;
  private final @Nullable Path helpersDirectory;
  private final @Nullable Path bubblewrapProgram;
  private final String signature;
  private final Map<String, String> problems = new TreeMap<>();
  private @Nullable NativeHelpers helpers;

  public Machine(SandboxHome home, Map<String, Value> process) throws IOException {
    this.home = home;
    String id = NativeHelpers.id();
    helpersDirectory = id == null ? null : home.nativeHelpers().resolve(id);
    bubblewrapProgram =
        SearchPath.find("bwrap", SearchPath.directories(SearchPath.of(process), home.root()));
    signature =
        helpersDirectory == null ? "" : MachineSignature.of(helpersDirectory, bubblewrapProgram);
    Map<String, String> remembered =
        System.currentTimeMillis() - file().toFile().lastModified() > MEMORY_MILLIS
            ? null
            : FORMAT.readIfIntact(
                file(),
                rows -> rows.expect("machine").equals(signature) ? rows.pairs("probe") : Map.of());
    if (remembered != null) {
      problems.putAll(remembered);
    }
  }

  public SandboxHome home() {
    return home;
  }

  /** Why the level cannot be used here. */
  public Optional<String> problemWith(Level level) throws IOException {
    if (level == Level.LANDLOCK) {
      return problemWith(Feature.LANDLOCK);
    }
    if (level != Level.NAMESPACE) {
      return Optional.empty();
    }
    Optional<String> problem = problemWith(Feature.NAMESPACE);
    // Root could undo the read-only mounts from a namespace of its own.
    return problem.orElse("").contains("--disable-userns")
            && !"root".equals(System.getProperty("user.name"))
        ? problemWith(Feature.NAMESPACE_WITH_OLD_BUBBLEWRAP)
        : problem;
  }

  /** Where an old kernel or bubblewrap gives less than the manual says of a level that works. */
  public synchronized List<String> shortcomings(Level level) throws IOException {
    List<String> lacks = new ArrayList<>();
    if (level == Level.NAMESPACE && problemWith(Feature.NAMESPACE).isPresent()) {
      lacks.add("bubblewrap before 0.8 lets a command create user namespaces");
    }
    int version =
        level == Level.LANDLOCK && problemWith(level).isEmpty()
            ? Integer.parseInt(problems.getOrDefault(Probe.LANDLOCK_VERSION, "1"))
            : Integer.MAX_VALUE;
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

  public Optional<String> problemWithObserver() throws IOException {
    return problemWith(Feature.OBSERVER);
  }

  /** Why the files that a command uses cannot be observed here. */
  public Optional<String> problemWithTracer() throws IOException {
    return problemWith(Feature.TRACER);
  }

  /** How to get a level that does not work, or the observer if there is no level. */
  public String fixFor(@Nullable Level level) throws IOException {
    if (!Platform.HERE.isLinux()) {
      return "It exists only on Linux.";
    }
    if (helpersDirectory == null) {
      return "Install gcc (apt-get install gcc libc6-dev) and build the plugin again.";
    }
    if (problemWith(Feature.LAUNCHER).isPresent()) {
      return "Set sandbox.home to a directory from which programs may run.";
    }
    if (level == null) {
      return "It needs a Linux kernel with /proc mounted.";
    }
    if (level == Level.LANDLOCK) {
      return "It needs Linux 5.13 or later with landlock in the lsm= boot option, and in Docker version 23 or later.";
    }
    return bubblewrapProgram == null
        ? "Install bubblewrap: apt-get install bubblewrap."
        : "It needs bubblewrap, for root 0.8, and user namespaces. On Ubuntu 24.04: sysctl -w kernel.apparmor_restrict_unprivileged_userns=0."
            + " In Docker: --security-opt seccomp=unconfined --security-opt apparmor=unconfined --security-opt systempaths=unconfined.";
  }

  public String fixForTracer() throws IOException {
    return problemWith(Feature.LAUNCHER).isPresent()
        ? fixFor(null)
        : "It needs Linux 5.19, ptrace of a process's own children, and no other seccomp listener.";
  }

  /** Null where commands must be started without the launcher. */
  public @Nullable NativeHelpers usableHelpers() throws IOException {
    return problemWith(Feature.LAUNCHER).isEmpty() ? unpackedHelpers() : null;
  }

  public Launch launch(
      Sandbox sandbox,
      ProcessSpec invocation,
      Set<Launch.Watch> watched,
      Launch.Attachment attachment)
      throws IOException {
    NativeHelpers usable = usableHelpers();
    if (usable == null) {
      return new Launch(
          invocation.toProcessBuilder(),
          SupervisedProcess.Supervisor.JAVA,
          invocation.supervision());
    }
    Bubblewrap bubblewrap =
        sandbox.level() == Level.NAMESPACE
            ? bubblewrap(problemWith(Feature.NAMESPACE).isEmpty())
            : null;
    return Launch.of(sandbox, invocation, home, usable, bubblewrap, watched, attachment);
  }

  public synchronized void forget() throws IOException {
    problems.clear();
    if (!FORMAT.isNewer(file())) {
      Files.deleteIfExists(file());
    }
  }

  private synchronized Optional<String> problemWith(Feature feature) throws IOException {
    if (helpersDirectory == null) {
      return Optional.of(
          Platform.HERE.isLinux()
              ? "this build of the plugin has no native helpers for " + Platform.ARCHITECTURE
              : "this is not Linux");
    }
    String problem = problems.get(feature.name());
    if (problem == null) {
      problem = probe(feature).orElse("");
      problems.put(feature.name(), problem);
      remember();
    }
    return RowReader.unlessEmpty(problem);
  }

  private void remember() {
    try {
      // A full disk may have failed a probe, which says nothing of the machine.
      if (!Room.isShortAt(home.sandboxes())) {
        FORMAT.write(
            file(),
            rows -> {
              rows.add("machine", signature);
              rows.addPairs("probe", problems);
            });
      }
    } catch (IOException e) {
      // The next build probes again.
    }
  }

  private Optional<String> probe(Feature feature) throws IOException {
    Optional<String> launcherProblem =
        feature == Feature.LAUNCHER ? Optional.empty() : problemWith(Feature.LAUNCHER);
    if (launcherProblem.isPresent()) {
      return launcherProblem;
    }
    Probe probe = new Probe(unpackedHelpers(), home, problems);
    return switch (feature) {
      case LAUNCHER -> probe.run(Level.DIRECTORY, null, Set.of());
      case OBSERVER -> probe.run(Level.DIRECTORY, null, Set.of(Launch.Watch.VARIABLES));
      case TRACER -> probe.run(Level.DIRECTORY, null, Set.of(Launch.Watch.FILES));
      case LANDLOCK -> probe.run(Level.LANDLOCK, null, Set.of());
      case NAMESPACE, NAMESPACE_WITH_OLD_BUBBLEWRAP ->
          bubblewrapProgram == null
              ? Optional.of("bwrap is not on the PATH")
              : probe.run(Level.NAMESPACE, bubblewrap(feature == Feature.NAMESPACE), Set.of());
    };
  }

  private Bubblewrap bubblewrap(boolean recent) {
    return new Bubblewrap(requireNonNull(bubblewrapProgram), recent);
  }

  private synchronized NativeHelpers unpackedHelpers() throws IOException {
    if (helpers == null || !Files.exists(helpers.launcher())) {
      try {
        helpers = NativeHelpers.unpack(requireNonNull(helpersDirectory));
      } catch (IOException e) {
        helpers = unpackedInSpare();
      }
    }
    return helpers;
  }

  private static NativeHelpers unpackedInSpare() throws IOException {
    Path directory = Directories.createPrivate(Room.spare());
    try {
      NativeHelpers unpacked = NativeHelpers.unpack(directory);
      directory.toFile().deleteOnExit();
      Directories.list(directory).forEach(file -> file.toFile().deleteOnExit());
      return unpacked;
    } catch (IOException e) {
      Directories.delete(directory);
      throw e;
    }
  }

  private Path file() {
    return home.root().resolve("probes");
  }
}
