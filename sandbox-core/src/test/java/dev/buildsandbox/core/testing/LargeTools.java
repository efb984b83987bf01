package dev.buildsandbox.core.testing;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * Gives a new home the digests of the machine's largest programs. Without the optimising compiler,
 * hashing a JDK takes longer than most tests.
 */
public final class LargeTools {
  private static final Path INDEX = Path.of("target/digests-of-large-tools").toAbsolutePath();

  private static boolean isWritten;

  private LargeTools() {}

  public static synchronized void makeKnownIn(Path home) throws IOException {
    if (!isWritten) {
      write();
      isWritten = true;
    }
    if (Files.exists(INDEX) && !Files.exists(home.resolve("index"))) {
      AtomicFiles.write(home.resolve("index"), out -> Files.copy(INDEX, out));
    }
  }

  private static void write() throws IOException {
    List<Path> tools = new ArrayList<>();
    for (String jdk :
        List.of(
            System.getProperty("java.home"),
            System.getenv().getOrDefault("JAVA25_HOME", "/none"))) {
      for (String part : List.of("modules", "server/libjvm.so", "server/classes.jsa")) {
        tools.add(Path.of(jdk, "lib", part));
      }
    }
    for (String directory : List.of("/usr/bin", "/usr/local/bin")) {
      Collections.addAll(tools, Path.of(directory, "node"), Path.of(directory, "python3"));
    }
    DigestIndex index = new DigestIndex(INDEX);
    for (Path tool : tools) {
      for (Path name :
          Files.isRegularFile(tool) ? List.of(tool, tool.toRealPath()) : List.<Path>of()) {
        index.digest(name.toString(), name, FileStatus.following(name));
      }
    }
    index.save();
  }
}
