package dev.buildsandbox.core.files;

import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.base.RawPaths;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * The paths on which a verdict rests. While each has the status that it had, the verdict stands.
 */
public final class WatchList {
  private final Set<String> entries = new LinkedHashSet<>();
  private final Set<Path> ancestors = new HashSet<>();
  private final List<Path> directories = new ArrayList<>();
  private boolean isComplete = true;

  /** What is at the path, or that nothing is. The names in a directory do not count. */
  public void addPlace(Path path) {
    add('P', path);
  }

  /** The same, and they do. */
  public void addWhole(Path path) {
    add('W', path);
  }

  /** All of what the path leads to through any link. */
  public void addFollowed(Path path) {
    add('F', path);
  }

  /** For a directory that a walk has met, and may have passed over. */
  public void addMet(Path directory) {
    directories.add(directory);
  }

  public List<Path> met() {
    return directories;
  }

  /** For something that no status vouches for. */
  public void giveUp() {
    isComplete = false;
  }

  public boolean isComplete() {
    return isComplete;
  }

  public void writeTo(OutputStream out) throws IOException {
    OutputStream buffered = new BufferedOutputStream(out);
    for (String entry : entries) {
      buffered.write((entry + "\0").getBytes(Locales.NATIVE));
    }
    buffered.flush();
  }

  /** Whatever appears, goes or is renamed changes the time of a directory above it. */
  private void add(char kind, Path path) {
    isComplete &= RawPaths.isText(path);
    entries.add(kind + path.toString());
    for (Path above = path.getParent();
        above != null && ancestors.add(above);
        above = above.getParent()) {
      entries.add("P" + above);
    }
  }
}
