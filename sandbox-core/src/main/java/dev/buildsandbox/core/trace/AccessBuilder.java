package dev.buildsandbox.core.trace;

import dev.buildsandbox.core.files.FileStatus;
import java.io.IOException;
import java.nio.file.Path;

/**
 * Describes an access that the launcher did not record. Start it before the step touches the path.
 */
public final class AccessBuilder {
  private final Path path;
  private final PathAccess.FirstState first;
  private long bits;

  public AccessBuilder(Path path) throws IOException {
    FileStatus status = FileStatus.ifReachable(path);
    this.path = path;
    this.first =
        status == null
            ? new PathAccess.FirstState(PathAccess.Kind.MISSING, 0, 0, 0, 0, null)
            : new PathAccess.FirstState(
                PathAccess.Kind.of(status),
                status.inode(),
                status.changed(),
                status.modified(),
                status.permissions(),
                null);
    this.bits = status == null ? 0 : TraceBit.EXISTED.mask;
  }

  /** The step asks whether something is there, and sees its time. */
  public AccessBuilder probed() {
    add(TraceBit.USED, TraceBit.TESTED, TraceBit.STATED);
    return first.kind() == PathAccess.Kind.DIRECTORY ? add(TraceBit.STATED_DIRECTORY) : this;
  }

  /** The step looks at nothing but its time. */
  public AccessBuilder timed() {
    return probed().add(TraceBit.TIMED);
  }

  public AccessBuilder read() {
    return readInPart().add(TraceBit.TAKEN_WHOLE);
  }

  /** The step reads it only to look a few names up, as the dynamic loader does with its cache. */
  public AccessBuilder readInPart() {
    return add(TraceBit.USED, TraceBit.READ, TraceBit.CONSULTED);
  }

  public AccessBuilder run() {
    return read().add(TraceBit.RUN);
  }

  public AccessBuilder listed() {
    return listedInPart().add(TraceBit.TAKEN_WHOLE);
  }

  /** The step lists it only to look a few names up, as a resolver of modules does. */
  public AccessBuilder listedInPart() {
    return add(TraceBit.USED, TraceBit.LISTED, TraceBit.NAMES_FOUND);
  }

  /** The step looks up a name in this directory. */
  public AccessBuilder entered() {
    return add(TraceBit.ENTERED);
  }

  /** The step makes it where nothing is. */
  public AccessBuilder created() {
    return add(
        TraceBit.USED, TraceBit.WRITTEN, TraceBit.CHANGED, TraceBit.EXISTED, TraceBit.DEPARTED);
  }

  /** The step opens it as a log, where nothing is. */
  public AccessBuilder createdByAppending() {
    return created().add(TraceBit.AMENDED, TraceBit.APPENDED);
  }

  public PathAccess build() {
    return new PathAccess(path, first, bits, 0);
  }

  private AccessBuilder add(TraceBit... more) {
    bits |= TraceBit.maskOf(more);
    return this;
  }
}
