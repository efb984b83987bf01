package dev.buildsandbox.core.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Collection;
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
 * '='. A '*' there stands for all. It has no nested class or lambda, since the agent embeds it
 * alone.
 */
final class RecordingProperties extends ConcurrentHashMap<Object, Object> {
  private static final String ALL = "*";

  private final Set<String> told = ConcurrentHashMap.newKeySet();

  /** Set while a stack trace is taken, whose own code may look a property up. */
  private final ThreadLocal<Boolean> busy = new ThreadLocal<>();

  private final List<String> runner;
  private final OutputStream file;

  private RecordingProperties(
      Map<Object, Object> original, List<String> runner, OutputStream file) {
    this.runner = runner;
    this.file = file;
    for (Map.Entry<Object, Object> property : original.entrySet()) {
      super.put(property.getKey(), property.getValue());
    }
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
        new FileOutputStream(options.substring(colon + 1), true));
  }

  private void use(@Nullable Object key) {
    if (key instanceof String name) {
      tell(name.indexOf('\n') < 0 ? "=".concat(name) : ALL);
    }
  }

  private void tell(String line) {
    if (told.contains(line) || busy.get() != null) {
      return;
    }
    busy.set(true);
    try {
      if (!isForRunner() && told.add(line)) {
        file.write(line.concat("\n").getBytes(UTF_8));
      }
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    } finally {
      busy.remove();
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
  public @Nullable Object get(Object key) {
    use(key);
    return super.get(key);
  }

  @Override
  public @Nullable Object put(Object key, Object value) {
    use(key);
    return super.put(key, value);
  }

  @Override
  public @Nullable Object putIfAbsent(Object key, Object value) {
    use(key);
    return super.putIfAbsent(key, value);
  }

  @Override
  public @Nullable Object remove(Object key) {
    use(key);
    return super.remove(key);
  }

  @Override
  public boolean remove(Object key, Object value) {
    use(key);
    return super.remove(key, value);
  }

  @Override
  public @Nullable Object replace(Object key, Object value) {
    use(key);
    return super.replace(key, value);
  }

  @Override
  public boolean replace(Object key, Object before, Object value) {
    use(key);
    return super.replace(key, before, value);
  }

  @Override
  public Object computeIfAbsent(Object key, Function<? super Object, ?> value) {
    use(key);
    return super.computeIfAbsent(key, value);
  }

  @Override
  public Object computeIfPresent(Object key, BiFunction<? super Object, ? super Object, ?> value) {
    use(key);
    return super.computeIfPresent(key, value);
  }

  @Override
  public Object compute(Object key, BiFunction<? super Object, ? super Object, ?> value) {
    use(key);
    return super.compute(key, value);
  }

  @Override
  public Object merge(
      Object key, Object value, BiFunction<? super Object, ? super Object, ?> both) {
    use(key);
    return super.merge(key, value, both);
  }

  @Override
  public Set<Map.Entry<Object, Object>> entrySet() {
    tell(ALL);
    return super.entrySet();
  }

  @Override
  public KeySetView<Object, Object> keySet() {
    tell(ALL);
    return super.keySet();
  }

  @Override
  public Collection<Object> values() {
    tell(ALL);
    return super.values();
  }

  @Override
  public boolean containsValue(Object value) {
    tell(ALL);
    return super.containsValue(value);
  }

  @Override
  public void forEach(BiConsumer<? super Object, ? super Object> action) {
    tell(ALL);
    super.forEach(action);
  }

  @Override
  public void replaceAll(BiFunction<? super Object, ? super Object, ?> value) {
    tell(ALL);
    super.replaceAll(value);
  }

  @Override
  public int size() {
    tell(ALL);
    return super.size();
  }

  @Override
  public String toString() {
    tell(ALL);
    return super.toString();
  }
}
