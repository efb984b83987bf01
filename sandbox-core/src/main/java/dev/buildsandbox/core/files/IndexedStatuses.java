package dev.buildsandbox.core.files;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.LongBuffer;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Tells which files of an index have another status by now. The launcher looks at them all, in a
 * third of the time that a cold JVM would need, and while that reads the index. Thread-safe.
 */
public final class IndexedStatuses implements AutoCloseable {
  /** Finds the launcher. It gives null where there is none. */
  public interface Launcher {
    Launcher NONE = () -> null;

    @Nullable Path find() throws IOException;
  }

  public static final IndexedStatuses NONE = new IndexedStatuses(null, Map::of);

  /** That is about 1,000 files. Fewer are not worth a process. */
  private static final long MIN_INDEX_BYTES = 128 * 1024;

  private static final int NUMBERS = 5;

  private final @Nullable Process launcher;
  private final Supplier<Map<String, DigestIndex.Known>> rows;
  private volatile @Nullable Set<String> differing;
  private volatile boolean isOver;

  private IndexedStatuses(
      @Nullable Process launcher, Supplier<Map<String, DigestIndex.Known>> rows) {
    this.launcher = launcher;
    this.rows = rows;
  }

  /** The rows are those of the index, in its order. Their names start in the directory. */
  public static IndexedStatuses take(
      Launcher finder, Path index, Supplier<Map<String, DigestIndex.Known>> rows, Path directory) {
    try {
      Path launcher = index.toFile().length() < MIN_INDEX_BYTES ? null : finder.find();
      return launcher == null
          ? NONE
          : new IndexedStatuses(
              new ProcessBuilder(
                      launcher.toString(), "--indexed", index.toString(), directory.toString())
                  .start(),
              rows);
    } catch (IOException e) {
      return NONE;
    }
  }

  /**
   * What the index has for this name, if that was still so just now. Null if the caller has to
   * look.
   */
  public DigestIndex.@Nullable Known ifUnchanged(String name) {
    if (launcher == null || isOver) {
      return null;
    }
    Set<String> others = differing;
    return (others == null ? compare(launcher) : others).contains(name)
        ? null
        : rows.get().get(name);
  }

  /**
   * The status of the path that has this name. It does not follow a link, and is null if nothing is
   * there.
   */
  public @Nullable FileStatus statusOf(String name, Path path) throws IOException {
    DigestIndex.Known known = ifUnchanged(name);
    return known == null ? FileStatus.of(path) : known.status();
  }

  /** Call it before anything may change the files. */
  @Override
  public void close() {
    if (launcher != null) {
      isOver = true;
      launcher.destroyForcibly();
    }
  }

  private synchronized Set<String> compare(Process process) {
    if (differing == null) {
      Map<String, DigestIndex.Known> known = rows.get();
      LongBuffer numbers = answerOf(process);
      differing =
          numbers.remaining() == known.size() * NUMBERS
              ? differences(known, numbers)
              : known.keySet();
    }
    return differing;
  }

  private static LongBuffer answerOf(Process process) {
    try {
      return ByteBuffer.wrap(process.getInputStream().readAllBytes())
          .order(ByteOrder.nativeOrder())
          .asLongBuffer();
    } catch (IOException e) {
      return LongBuffer.allocate(0);
    }
  }

  private static Set<String> differences(Map<String, DigestIndex.Known> known, LongBuffer numbers) {
    long[] all = new long[numbers.remaining()];
    numbers.get(all);
    Set<String> names = new HashSet<>();
    int at = 0;
    for (Map.Entry<String, DigestIndex.Known> row : known.entrySet()) {
      if (!row.getValue()
          .status()
          .sameAs(
              new FileStatus((int) all[at], all[at + 1], all[at + 2], all[at + 3], all[at + 4]))) {
        names.add(row.getKey());
      }
      at += NUMBERS;
    }
    return names;
  }
}
