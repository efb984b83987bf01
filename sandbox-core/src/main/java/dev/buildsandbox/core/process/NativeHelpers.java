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
import org.jspecify.annotations.Nullable;

/** The launcher and the observer, unpacked from the jar. */
public record NativeHelpers(Path directory) {
  public static final String LAUNCHER = "launcher";
  public static final String OBSERVER = "observer.so";
  public static final String JVM_AGENT = "jvm-agent.so";
  public static final String FORK_HOOK = "fork-hook.so";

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
    for (String name : List.of(LAUNCHER, OBSERVER, JVM_AGENT, FORK_HOOK)) {
      try (InputStream in = NativeHelpers.class.getResourceAsStream(RESOURCES + name)) {
        if (in != null) {
          install(in.readAllBytes(), directory.resolve(name));
        }
      }
    }
    return new NativeHelpers(directory);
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
