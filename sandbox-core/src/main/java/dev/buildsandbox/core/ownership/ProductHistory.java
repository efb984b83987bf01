package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/**
 * What a module's steps have lately produced outside the build directory, kept with the cache. By
 * it, a clone tells committed generated files from hand-written ones.
 */
final class ProductHistory {

  private static final int MAX_FORMER_PATHS = 10_000;
  private static final int MAX_VERSIONS = 16;

  private final Step step;
  private final SandboxHome home;
  private final Disk disk;

  ProductHistory(Step step, SandboxHome home, Disk disk) {
    this.step = step;
    this.home = home;
    this.disk = disk;
  }

  private Path directory() {
    String module = step.layout().nameOf(step.layout().module());
    return home.products().resolve(Hasher.nameFor("module", step.id().module(), module));
  }

  List<Ownership> ofModule() {
    return OwnershipFile.readAll(disk, directory(), "");
  }

  Ownership ofAction() {
    OwnershipFile stored =
        OwnershipFile.namesIn(disk, directory()).contains(Directories.nameOf(file()))
            ? OwnershipFile.readIfIntact(file())
            : null;
    return stored == null ? new Ownership(List.of()) : stored.ownership();
  }

  /** Keeps it from being trimmed. False if there is none. */
  boolean markUsed() {
    return file().toFile().setLastModified(System.currentTimeMillis());
  }

  void add(Ownership latest, List<String> paths) {
    if (paths.isEmpty()) {
      return;
    }
    Ownership merged = new Ownership(List.of());
    for (String path : paths) {
      for (Ownership.Claim claim : latest.at(path)) {
        if (latest.produced(claim.entry()) && !claim.entry().isDirectory()) {
          merged.add(claim.relation(), claim.entry());
        }
      }
    }
    int limit = merged.paths().size() + MAX_FORMER_PATHS;
    Ownership earlier = ofAction();
    for (String path : earlier.paths()) {
      List<Ownership.Claim> versions = earlier.at(path);
      if (merged.paths().size() < limit || merged.paths().contains(path)) {
        // The more files a step has, the fewer versions of each fit in memory.
        int room = Math.min(MAX_VERSIONS, 10 * MAX_FORMER_PATHS / limit);
        merged.addAll(versions.subList(0, Math.min(room, versions.size())));
      }
    }
    try {
      new OwnershipFile(step.id().module(), merged).write(file(), merged.paths());
    } catch (IOException e) {
      /* A clone then saves a copy that it would not have needed. */
    }
  }

  Path file() {
    return directory().resolve(step.id().fileName() + ".products");
  }
}
