package dev.buildsandbox.core.files;

import java.io.IOException;
import java.lang.ref.SoftReference;
import java.util.LinkedHashMap;
import java.util.Map;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what was worked out from the last few files, for the many steps of a build that use one
 * jar. Thread-safe.
 */
public final class RecentlyRead<T> {
  private static final int KEPT = 32;

  private record Known<T>(FileStatus status, SoftReference<T> value) {}

  private final Map<String, Known<T>> oldestFirst = new LinkedHashMap<>(KEPT, 0.75f, true);

  /**
   * The name must differ whenever the reading could give another answer for the same file. The
   * answer must not be changed.
   */
  public T of(String name, FileStatus status, IOSupplier<T> reading) throws IOException {
    T value = find(name, status);
    if (value == null) {
      long start = FileStatus.now();
      value = reading.get();
      if (status.wasSettledAt(start)) {
        keep(name, new Known<>(status, new SoftReference<>(value)));
      }
    }
    return value;
  }

  private synchronized @Nullable T find(String name, FileStatus status) {
    Known<T> known = oldestFirst.get(name);
    return known != null && status.sameAs(known.status) ? known.value.get() : null;
  }

  private synchronized void keep(String name, Known<T> known) {
    oldestFirst.put(name, known);
    if (oldestFirst.size() > KEPT) {
      oldestFirst.remove(oldestFirst.keySet().iterator().next());
    }
  }
}
