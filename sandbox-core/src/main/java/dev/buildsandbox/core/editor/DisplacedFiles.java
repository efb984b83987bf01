package dev.buildsandbox.core.editor;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.ownership.StateDirectory;
import dev.buildsandbox.core.ownership.StatusListing;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** One directory below {@code .sandbox/displaced}, which mirrors the workspace. */
public final class DisplacedFiles {

  private final Layout layout;
  private final String name;

  public DisplacedFiles(Layout layout, String name) {
    this.layout = layout;
    this.name = name;
  }

  public String name() {
    return name;
  }

  /** Chooses a new directory, which is created with its first file. */
  public static DisplacedFiles fresh(Layout layout) {
    return new DisplacedFiles(
        layout,
        Instant.now().toString().substring(0, 19).replace(":", "")
            + "-"
            + Long.toHexString(ThreadLocalRandom.current().nextLong() >>> 16));
  }

  Path directory() {
    return layout.stateDirectory(false).resolve("displaced").resolve(name);
  }

  Path pathOf(String file) {
    return directory().resolve(file);
  }

  Path makeRoomFor(String file) throws IOException {
    if (!Files.isDirectory(directory())) {
      StateDirectory.create(layout, false);
    }
    Directories.create(Directories.parentOf(pathOf(file)));
    return pathOf(file);
  }

  /** Deletes the directories that are left empty once the file is gone. */
  void tidyAbove(String file) {
    Path parent = Directories.parentOf(pathOf(file));
    while (!parent.equals(layout.stateDirectory(false)) && parent.toFile().delete()) {
      parent = Directories.parentOf(parent);
    }
  }

  public List<Entry> files(DigestIndex index) throws IOException {
    List<Entry> files = new ArrayList<>();
    for (Map.Entry<String, FileStatus> node :
        StatusListing.ofSandbox(directory()).nodes().entrySet()) {
      if (!node.getValue().isDirectory()) {
        files.add(Entry.read(node.getKey(), pathOf(node.getKey()), node.getValue(), index));
      }
    }
    return files;
  }
}
