package dev.buildsandbox.core.isolation;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.FreeSpace;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.process.LauncherRequest;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.process.SupervisedProcess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The native helpers on this machine, and what their probes have found. A probe runs when it is
 * first needed, and is remembered for a day. Thread-safe.
 */
public final class Launcher {
  public static final RecordFormat FORMAT = new RecordFormat("probes", 1);
  private static final long MEMORY_MILLIS = 24 * 60 * 60 * 1000L;
  private static final String ITSELF = "LAUNCHER";

  /** What a level adds to the start of a command. */
  interface Wrapper {
    Wrapper NONE = (sandbox, helpers, request) -> List.of();

    /** Adds to the request, and returns the words that follow the launcher's own. */
    List<String> wrap(Sandbox sandbox, NativeHelpers helpers, LauncherRequest request)
        throws IOException;
  }

  /** Tries something out, and returns what went wrong. */
  interface Trial {
    Optional<String> run(Probe probe) throws IOException;
  }

  private final SandboxHome home;
  private final @Nullable Path helpersDirectory;
  private final String signature;
  private final Map<String, String> problems = new TreeMap<>();
  private @Nullable NativeHelpers helpers;

  Launcher(SandboxHome home, @Nullable Path bubblewrap) throws IOException {
    this.home = home;
    String id = NativeHelpers.id();
    helpersDirectory = id == null ? null : home.nativeHelpers().resolve(id);
    signature = helpersDirectory == null ? "" : MachineSignature.of(helpersDirectory, bubblewrap);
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

  /** Null where commands must be started without the launcher. */
  @Nullable NativeHelpers usableHelpers() throws IOException {
    return problem().isEmpty() ? unpackedHelpers() : null;
  }

  Launch launch(
      Sandbox sandbox,
      ProcessSpec command,
      Wrapper wrapper,
      Set<Launch.Watch> watched,
      Launch.Attachment attachment)
      throws IOException {
    NativeHelpers usable = usableHelpers();
    return usable == null
        ? new Launch(
            command.toProcessBuilder(), SupervisedProcess.Supervisor.JAVA, command.supervision())
        : Launch.of(sandbox, command, home, usable, wrapper, watched, attachment);
  }

  /**
   * Why something that needs the launcher does not work. The answer is stored under the name of the
   * feature.
   */
  synchronized Optional<String> problemWith(String feature, Trial trial) throws IOException {
    if (helpersDirectory == null) {
      return Optional.of(
          Platform.HERE.isLinux()
              ? "this build of the plugin has no native helpers for " + Platform.ARCHITECTURE
              : "this is not Linux");
    }
    return remembered(
        feature,
        () -> {
          Optional<String> ofLauncher = feature.equals(ITSELF) ? Optional.empty() : problem();
          return ofLauncher.isPresent()
              ? ofLauncher
              : trial.run(new Probe(unpackedHelpers(), home, problems));
        });
  }

  /** The same for something that does without the launcher. */
  synchronized Optional<String> remembered(String feature, IOSupplier<Optional<String>> trial)
      throws IOException {
    String problem = problems.get(feature);
    if (problem == null) {
      problem = trial.get().orElse("");
      problems.put(feature, problem);
      remember();
    }
    return RowReader.unlessEmpty(problem);
  }

  Optional<String> problemWatching(String feature, Set<Launch.Watch> watched) throws IOException {
    return problemWith(
        feature, probe -> probe.run(new DirectoryIsolation(this), Wrapper.NONE, watched));
  }

  /** Something that a probe has learned on the way. */
  synchronized Optional<String> fact(String name) {
    return Optional.ofNullable(problems.get(name));
  }

  /** Empty if the launcher itself works. */
  Optional<String> fix() throws IOException {
    if (!Platform.HERE.isLinux()) {
      return Optional.of("It exists only on Linux.");
    }
    return helpersDirectory == null
        ? Optional.of("Install gcc (apt-get install gcc libc6-dev) and build the plugin again.")
        : problem().map(why -> "Set sandbox.home to a directory from which programs may run.");
  }

  synchronized void forget() throws IOException {
    problems.clear();
    if (!FORMAT.isNewer(file())) {
      Files.deleteIfExists(file());
    }
  }

  private Optional<String> problem() throws IOException {
    return problemWatching(ITSELF, Set.of());
  }

  private void remember() {
    try {
      // A full disk may have failed a probe, which says nothing of the machine.
      if (!FreeSpace.isShortAt(home.sandboxes())) {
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
    Path directory = Directories.createPrivate(FreeSpace.spare());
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
