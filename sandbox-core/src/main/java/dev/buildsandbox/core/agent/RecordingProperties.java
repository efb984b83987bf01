package dev.buildsandbox.core.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.security.PrivilegedAction;
import java.util.Collection;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Stands behind the system properties, and writes to a file each name that is looked up, after a
 * '='. A '#' there stands for the names of all, and a '*' for their values too. It holds no value,
 * and passes on every operation but the parallel ones, which {@code Properties} does not offer. It
 * has no nested class, since the agent embeds it alone.
 */
final class RecordingProperties extends ConcurrentHashMap<Object, Object> {
  private static final String ALL = "*";
  private static final String NAMES = "#";

  private final Set<String> told = ConcurrentHashMap.newKeySet();

  /** Set while a stack trace is taken, whose own code may look a property up. */
  private final ThreadLocal<Boolean> busy = new ThreadLocal<>();

  private final ConcurrentHashMap<Object, Object> original;
  private final List<String> runner;
  private final File file;
  private final OutputStream lookups;

  private RecordingProperties(
      ConcurrentHashMap<Object, Object> original, List<String> runner, File file)
      throws IOException {
    this.original = original;
    this.runner = runner;
    this.file = file;
    this.lookups = new FileOutputStream(file, true);
  }

  /**
   * The options are the classes whose uses do not count, with commas, and the file after a colon.
   */
  static ConcurrentHashMap<Object, Object> around(
      ConcurrentHashMap<Object, Object> original, String options) throws IOException {
    int colon = options.indexOf(':');
    return new RecordingProperties(
        original,
        List.of(options.substring(0, colon).split(",", -1)),
        new File(options.substring(colon + 1)));
  }

  private ConcurrentHashMap<Object, Object> reading(@Nullable Object key) {
    if (key instanceof String name) {
      tell(name.indexOf('\n') < 0 ? "=".concat(name) : ALL);
    }
    return original;
  }

  private ConcurrentHashMap<Object, Object> readingAll() {
    tell(ALL);
    return original;
  }

  private ConcurrentHashMap<Object, Object> readingNames() {
    tell(NAMES);
    return original;
  }

  /** Two methods of {@code Properties} go through the entries, and hand on only the names. */
  private boolean isForNames() {
    if (told.contains(ALL) || busy.get() != null) {
      return false;
    }
    busy.set(true);
    try {
      for (StackTraceElement frame : new Throwable().getStackTrace()) {
        String method = frame.getMethodName();
        if (frame.getClassName().equals("java.util.Properties")
            && (method.equals("stringPropertyNames") || method.equals("propertyNames"))) {
          return true;
        }
        if (!frame.getClassName().equals("java.util.Properties")
            && !frame.getClassName().equals(getClass().getName())) {
          return false;
        }
      }
      return false;
    } finally {
      busy.remove();
    }
  }

  private void tell(String line) {
    if (told.contains(line) || busy.get() != null) {
      return;
    }
    busy.set(true);
    try {
      if (!isForRunner()) {
        write(line);
        told.add(line);
      }
    } finally {
      busy.remove();
    }
  }

  @SuppressWarnings("removal") // A test's security manager must not keep the file.
  private void write(String line) {
    try {
      lookups.write(line.concat("\n").getBytes(UTF_8));
    } catch (IOException e) {
      // Without the file all properties count, and deleting it needs no room on the disk.
      java.security.AccessController.doPrivileged((PrivilegedAction<Boolean>) file::delete);
    }
  }

  private boolean isForRunner() {
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      String module = frame.getModuleName();
      boolean isPlatform =
          module != null && (module.startsWith("java.") || module.startsWith("jdk."));
      if (!isPlatform && !frame.getClassName().equals(getClass().getName())) {
        return runner.contains(frame.getClassName());
      }
    }
    return false;
  }

  @Override
  public void putAll(Map<?, ?> more) {
    original.putAll(more);
  }

  @Override
  public void clear() {
    original.clear();
  }

  @Override
  public @Nullable Object get(Object key) {
    return reading(key).get(key);
  }

  @Override
  public @Nullable Object getOrDefault(Object key, @Nullable Object fallback) {
    return reading(key).getOrDefault(key, fallback);
  }

  @Override
  public boolean containsKey(Object key) {
    return reading(key).containsKey(key);
  }

  @Override
  public @Nullable Object put(Object key, Object value) {
    return reading(key).put(key, value);
  }

  @Override
  public @Nullable Object putIfAbsent(Object key, Object value) {
    return reading(key).putIfAbsent(key, value);
  }

  @Override
  public @Nullable Object remove(Object key) {
    return reading(key).remove(key);
  }

  @Override
  public boolean remove(Object key, Object value) {
    return reading(key).remove(key, value);
  }

  @Override
  public @Nullable Object replace(Object key, Object value) {
    return reading(key).replace(key, value);
  }

  @Override
  public boolean replace(Object key, Object before, Object value) {
    return reading(key).replace(key, before, value);
  }

  @Override
  public Object computeIfAbsent(Object key, Function<? super Object, ?> value) {
    return reading(key).computeIfAbsent(key, value);
  }

  @Override
  public Object computeIfPresent(Object key, BiFunction<? super Object, ? super Object, ?> value) {
    return reading(key).computeIfPresent(key, value);
  }

  @Override
  public Object compute(Object key, BiFunction<? super Object, ? super Object, ?> value) {
    return reading(key).compute(key, value);
  }

  @Override
  public Object merge(
      Object key, Object value, BiFunction<? super Object, ? super Object, ?> both) {
    return reading(key).merge(key, value, both);
  }

  @Override
  public int size() {
    return readingNames().size();
  }

  @Override
  public boolean isEmpty() {
    return readingNames().isEmpty();
  }

  @Override
  public long mappingCount() {
    return readingNames().mappingCount();
  }

  @Override
  public Enumeration<Object> keys() {
    return readingNames().keys();
  }

  @Override
  public Enumeration<Object> elements() {
    return readingAll().elements();
  }

  @Override
  public Set<Map.Entry<Object, Object>> entrySet() {
    return (isForNames() ? readingNames() : readingAll()).entrySet();
  }

  @Override
  public KeySetView<Object, Object> keySet() {
    return readingNames().keySet();
  }

  @Override
  public Collection<Object> values() {
    return readingAll().values();
  }

  @Override
  public boolean containsValue(Object value) {
    return readingAll().containsValue(value);
  }

  @Override
  public void forEach(BiConsumer<? super Object, ? super Object> step) {
    readingAll().forEach(step);
  }

  @Override
  public void replaceAll(BiFunction<? super Object, ? super Object, ?> value) {
    readingAll().replaceAll(value);
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return readingAll().equals(other);
  }

  @Override
  public int hashCode() {
    return readingAll().hashCode();
  }

  @Override
  public String toString() {
    return readingAll().toString();
  }

  /** Serialization writes the JDK's map. */
  private Object writeReplace() {
    return readingAll();
  }
}
