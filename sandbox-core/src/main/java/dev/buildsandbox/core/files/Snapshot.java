package dev.buildsandbox.core.files;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Workers;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The content of a selection of files at one moment, sorted by path.
 *
 * @param unmatched literal paths that do not exist, and globs that match nothing
 */
public record Snapshot(List<Item> items, List<PathPattern> unmatched) {
  public static final Snapshot EMPTY = new Snapshot(List.of(), List.of());

  /** An entry, and the status that its source had when it was read. */
  public record Item(Entry entry, FileStatus status) {}

  public static Snapshot take(Selection selection, Disk disk, DigestIndex index, Progress progress)
      throws IOException {
    TreeWalk walk;
    try (IndexedStatuses statuses = index.takeStatuses(selection.workspace())) {
      walk = new TreeWalk(selection, disk, statuses);
    }
    List<TreeWalk.Found> found = new ArrayList<>(walk.found());
    Item[] items = new Item[found.size()];
    List<Integer> unknown = new ArrayList<>();
    for (int i = 0; i < items.length; i++) {
      TreeWalk.Found file = found.get(i);
      if (file.status().isFile()) {
        Digest digest = disk.knownDigest(index, file.name(), file.path(), file.status());
        if (digest == null) {
          unknown.add(i);
        } else {
          items[i] = fileItem(file, digest);
        }
      } else {
        items[i] =
            new Item(
                file.status().isLink()
                    ? Entry.link(file.name(), file.link())
                    : Entry.directory(file.name()).reachedBy(file.link()),
                file.status());
      }
    }
    if (!unknown.isEmpty()) {
      Workers.forEach(
          unknown,
          i -> {
            TreeWalk.Found file = found.get(i);
            items[i] = fileItem(file, index.digest(file.name(), file.path(), file.status()));
            progress.advance(1, file.status().size());
          });
    }
    return new Snapshot(List.of(items), walk.unmatched);
  }

  private static Item fileItem(TreeWalk.Found file, Digest digest) {
    FileStatus status = file.status();
    return new Item(
        Entry.file(file.name(), digest, status.size(), status.isExecutable())
            .reachedBy(file.link()),
        status);
  }

  public List<Entry> entries() {
    List<Entry> entries = new ArrayList<>(items.size());
    for (Item item : items) {
      entries.add(item.entry());
    }
    return entries;
  }

  public @Nullable Entry find(String path) {
    int at = positionOf(path);
    return at < items.size() && items.get(at).entry().path().equals(path)
        ? items.get(at).entry()
        : null;
  }

  public List<Entry> atOrBelow(String top) {
    List<Entry> entries = new ArrayList<>();
    for (int at = positionOf(top);
        at < items.size() && items.get(at).entry().path().startsWith(top);
        at++) {
      if (RelativePaths.isAtOrBelow(items.get(at).entry().path(), top)) {
        entries.add(items.get(at).entry());
      }
    }
    return entries;
  }

  /** The position of the first item that does not sort before the path. */
  private int positionOf(String path) {
    int low = 0;
    int high = items.size();
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (items.get(middle).entry().path().compareTo(path) < 0) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** The paths that were added, removed or written to since, even if their content is back. */
  public SortedSet<String> touchedBy(Snapshot later) {
    Map<String, Item> remaining = new HashMap<>();
    for (Item item : items) {
      remaining.put(item.entry().path(), item);
    }
    SortedSet<String> touched = new TreeSet<>();
    for (Item item : later.items) {
      Item earlier = remaining.remove(item.entry().path());
      if (earlier == null
          || !earlier.entry().sameAs(item.entry())
          || (item.entry().isFile() && !earlier.status().looksLike(item.status()))) {
        touched.add(item.entry().path());
      }
    }
    touched.addAll(remaining.keySet());
    return touched;
  }
}
