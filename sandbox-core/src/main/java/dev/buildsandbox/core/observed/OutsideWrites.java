package dev.buildsandbox.core.observed;

import static dev.buildsandbox.core.trace.PathAccess.Kind.DIRECTORY;
import static dev.buildsandbox.core.trace.PathAccess.Kind.SPECIAL;

import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.recording.PathNames;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.nio.file.Path;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Finds what a step without declarations changed outside the workspace, which no cache could
 * repeat.
 */
public final class OutsideWrites implements FileTrace.Visitor {
  private final PathNames names;
  private @Nullable Path first;

  public OutsideWrites(PathNames names) {
    this.names = names;
  }

  @Override
  public void visit(PathAccess access) {
    boolean changed =
        access.wasChanged()
            || (access.wasEditedInPlace() && access.kind() == DIRECTORY)
            || (access.triedToWrite() && access.kind() == SPECIAL);
    if (changed
        && first == null
        && names.inWorkspace(access) == null
        && !isHarmlessDevice(access.path())
        && !names.isFreeToChange(access)) {
      first = access.path();
    }
  }

  public Optional<NotCached> obstacle() {
    return Optional.ofNullable(first).map(NotCached.WroteOutside::new);
  }

  private static boolean isHarmlessDevice(Path path) {
    return Sandbox.isUsualDevice(path)
        || path.startsWith("/dev/pts")
        || path.equals(Path.of("/dev/ptmx"))
        || path.equals(Path.of("/dev/tty"));
  }
}
