package dev.buildsandbox.core.base;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Shell;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ProcessLockTest {
  @TempDir Path temp;

  /** A daemon, or a build with two versions of the plugin, has the class twice. */
  @Test
  void anAttemptFromAnotherClassLoaderLeavesTheLockHeld() throws Exception {
    Needs.linux();
    Path file = temp.resolve("lock");
    URL[] classes = {ProcessLock.class.getProtectionDomain().getCodeSource().getLocation()};
    try (URLClassLoader other = new URLClassLoader(classes, null);
        ProcessLock lock = ProcessLock.tryAcquire(file)) {
      assertThat(
              other
                  .loadClass(ProcessLock.class.getName())
                  .getMethod("tryAcquire", Path.class)
                  .invoke(null, file))
          .isNull();
      assertThat(Files.readAllLines(Path.of("/proc/locks")))
          .as("the kernel's locks")
          .anyMatch(line -> line.contains("WRITE") && line.contains(":" + inodeOf(file) + " "));
    }
    try (ProcessLock again = ProcessLock.tryAcquire(file)) {
      assertThat(again).isNotNull();
    }
  }

  private String inodeOf(Path file) {
    return Shell.run(temp, "stat -c %i " + file).strip();
  }
}
