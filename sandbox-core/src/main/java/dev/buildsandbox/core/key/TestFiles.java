package dev.buildsandbox.core.key;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.JarContent;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.TestJvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * What counts of the files that a build makes anew for its tests, and of each machine's own name.
 */
public record TestFiles(TestJvm jvm, Set<Path> classpath, Layout layout, DigestIndex index) {
  private static final String HOSTS = "/etc/hosts";
  private static final Path HOST_NAME = Path.of("/proc/sys/kernel/hostname");

  public TestFiles(TestJvm jvm, Layout layout, DigestIndex index) {
    this(jvm, new HashSet<>(jvm.classpath()), layout, index);
  }

  public boolean isForAttaching(Path path) {
    return jvm.runsTests() && KnownTool.Paths.ATTACHING.occurIn(path.toString());
  }

  /** Whether the build writes it again whenever it sees fit, so that its time tells nothing. */
  public boolean isOnClasspath(Path path) {
    for (Path step = path; step != null && !classpath.isEmpty(); step = step.getParent()) {
      if (classpath.contains(step)) {
        return true;
      }
    }
    return false;
  }

  /** Whether it is a jar on the class path that was downloaded. */
  public boolean isLibrary(Path path) {
    return path.toString().endsWith(".jar") && classpath.contains(path) && !mayBeRebuilt(path);
  }

  /** Empty if all of the file's bytes count. */
  public Optional<Digest> digestOf(String name, Path path, FileStatus status) throws IOException {
    if (classpath.isEmpty()) {
      return Optional.empty();
    }
    if (name.equals(HOSTS)) {
      return Optional.of(
          hostsWithout(
              Files.readString(HOST_NAME, ISO_8859_1).strip(), Files.readString(path, ISO_8859_1)));
    }
    return name.endsWith(".jar") && mayBeRebuilt(path) && classpath.contains(Directories.real(path))
        ? JarContent.of(name, path, status, index)
        : Optional.empty();
  }

  /** Unpacking every library would take seconds. */
  private boolean mayBeRebuilt(Path jar) {
    Path version = Directories.parentOf(jar);
    return layout.isMirrored(jar)
        || version.toString().endsWith("-SNAPSHOT")
        || Files.exists(version.resolveSibling("maven-metadata-local.xml"));
  }

  /** Each container has a name and an address of its own there. */
  public static Digest hostsWithout(String machine, String hosts) {
    Hasher hasher = new Hasher();
    for (String line : hosts.lines().toList()) {
      List<String> words =
          new ArrayList<>(List.of(line.split("#", 2)[0].strip().split("\\s+", -1)));
      words.removeIf(
          word -> !machine.equals("localhost") && (word + ".").startsWith(machine + "."));
      if (words.size() > 1) {
        hasher.addEach("host", words);
      }
    }
    return hasher.finish();
  }
}
