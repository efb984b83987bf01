package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.Workers;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.DirectoryNotEmptyException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;

/**
 * One build's use of a module, while another plugin starts processes there. Builds that overlap do
 * not wait for each other, since plain ones would not, but neither can tell whose files it sees.
 */
public sealed interface ModuleUse extends Closeable {
  String SHARED = "another build is at work in the same module";

  /** Whether another build has used the module at any time since this use began. */
  boolean isShared();

  static ModuleUse begin(SandboxHome home, Path buildDirectory) throws IOException {
    String name = Hasher.nameFor("module", buildDirectory.toString());
    Path others = home.othersAt(name);
    ProcessLock lock = ProcessLock.tryAcquire(home.lock(name));
    // Trimming takes each lock for a moment, to see whether it is in use.
    for (int attempt = 0; lock == null && attempt < 5; attempt++) {
      Workers.pause(10);
      lock = ProcessLock.tryAcquire(home.lock(name));
    }
    if (lock == null) {
      return Later.in(others);
    }
    try {
      AtomicFiles.deleteLeftovers(others);
      Files.deleteIfExists(others);
      return new First(lock, others);
    } catch (DirectoryNotEmptyException e) {
      lock.close();
      return Later.in(others);
    } catch (IOException e) {
      lock.close();
      throw e;
    }
  }

  /** It found the module free. Any later build leaves the directory behind as its sign. */
  record First(ProcessLock lock, Path others) implements ModuleUse {
    @Override
    public boolean isShared() {
      return Files.exists(others);
    }

    @Override
    public void close() throws IOException {
      lock.close();
    }
  }

  /** Its file tells a third build that the module is still in use when the first has ended. */
  record Later(Path sign) implements ModuleUse {
    static Later in(Path others) throws IOException {
      Path sign = AtomicFiles.temporaryIn(Directories.create(others));
      try {
        return new Later(Files.createFile(sign));
      } catch (NoSuchFileException firstBuildWasJustBeginning) {
        return in(others);
      }
    }

    @Override
    public boolean isShared() {
      return true;
    }

    @Override
    public void close() throws IOException {
      Files.deleteIfExists(sign);
    }
  }
}
