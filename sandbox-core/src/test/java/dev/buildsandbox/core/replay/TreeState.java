package dev.buildsandbox.core.replay;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.HashMap;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;

/** All in a checkout but the plugin's manifests, by path. */
record TreeState(SortedMap<String, String> contents, Map<String, FileTime> times) {
  static TreeState of(Path root) throws IOException {
    TreeState state = new TreeState(new TreeMap<>(), new HashMap<>());
    state.addBelow(root, "");
    return state;
  }

  private void addBelow(Path root, String directory) throws IOException {
    for (Path child : Directories.list(root.resolve(directory))) {
      String name = RelativePaths.join(directory, Directories.nameOf(child));
      FileStatus status = FileStatus.of(child);
      if (name.equals("target/sandbox")) {
        continue;
      }
      if (status.isLink()) {
        contents.put(name, "-> " + Files.readSymbolicLink(child));
        continue;
      }
      contents.put(
          name,
          Integer.toOctalString(status.permissions())
              + (status.isFile() ? " " + Files.readString(child) : "/"));
      if (status.isDirectory()) {
        addBelow(root, name);
      }
      if (!name.equals("target")) {
        times.put(name, FileTime.from(status.modified(), TimeUnit.NANOSECONDS));
      }
    }
  }

  /** Gives the files of an equal tree these times, so that make decides alike in both. */
  void copyTimesTo(Path root) throws IOException {
    for (Map.Entry<String, FileTime> time : times.entrySet()) {
      Files.setLastModifiedTime(root.resolve(time.getKey()), time.getValue());
    }
  }
}
