package dev.buildsandbox.core.process;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.Platform;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The launcher and the observer, unpacked from the jar. */
public record NativeHelpers(Path directory) {
  public static final String LAUNCHER = "launcher";
  public static final String OBSERVER = "observer.so";
  public static final String JVM_AGENT = "jvm-agent.so";
  public static final String FORK_HOOK = "fork-hook.so";

  public static final String THREAD_WATCH = "thread-watch.so";

  private static final String RESOURCES = "linux-" + Platform.ARCHITECTURE + "/";

  /** Names this build of the helpers. Null if the jar has none for this machine. */
  public static @Nullable String id() throws IOException {
    try (InputStream in =
        Platform.HERE.isLinux()
            ? NativeHelpers.class.getResourceAsStream(RESOURCES + "id")
            : null) {
      return in == null ? null : new String(in.readAllBytes(), UTF_8).strip();
    }
  }

  /** Writes each helper that is missing or differs from the jar's. */
  public static NativeHelpers unpack(Path directory) throws IOException {
    for (String name : List.of(LAUNCHER, OBSERVER, JVM_AGENT, FORK_HOOK, THREAD_WATCH)) {
      try (InputStream in = NativeHelpers.class.getResourceAsStream(RESOURCES + name)) {
        if (in != null) {
          install(in.readAllBytes(), directory.resolve(name));
        }
      }
    }
    return new NativeHelpers(directory);
  }

  /** Loads a library into this JVM, and returns what went wrong. */
  public Optional<String> load(String name) {
    Path library = directory.resolve(name);
    if (!Files.exists(library)) {
      return Optional.of("this plugin was built without a JDK's C headers");
    }
    try {
      // A JVM loads a file for one class loader only, and a build daemon has several.
      Path copy = Files.copy(library, AtomicFiles.temporaryIn(directory));
      try {
        System.load(copy.toString());
      } finally {
        Files.delete(copy);
      }
      return Optional.empty();
    } catch (IllegalCallerException e) {
      return Optional.of(
          "Java refuses native code here; add --enable-native-access=ALL-UNNAMED to .mvn/jvm.config");
    } catch (IOException | LinkageError | SecurityException e) {
      return Optional.of("its native library could not be loaded: " + e.getMessage());
    }
  }

  public Path launcher() {
    return directory.resolve(LAUNCHER);
  }

  /** The agent, if there is one and it is made for the same machine as this launcher of a JVM. */
  public @Nullable Path agentFor(Path java) throws IOException {
    Path agent = directory.resolve(JVM_AGENT);
    return Files.isRegularFile(agent) && machineOf(agent).equals(machineOf(java)) ? agent : null;
  }

  /** The magic number, word size, byte order and machine in an ELF header. */
  private static String machineOf(Path file) throws IOException {
    String header = Octets.startOf(file, 20);
    return header.length() < 20 ? "" : header.substring(0, 6) + header.substring(18);
  }

  private static void install(byte[] content, Path file) throws IOException {
    if (!Files.isRegularFile(file) || !Arrays.equals(content, Files.readAllBytes(file))) {
      AtomicFiles.write(file, out -> out.write(content));
    }
    if (!Files.isExecutable(file)) {
      file.toFile().setExecutable(true);
    }
  }
}
