package dev.buildsandbox.core.agent;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Stands in for the table that {@code ProcessBuilder.environment} copies. It holds no value. */
final class RecordingTable extends HashMap<Object, Object> {
  private final HashMap<Object, Object> original;

  @SuppressWarnings("NonApiType") // The JDK's field has this type.
  private RecordingTable(HashMap<Object, Object> original) {
    this.original = original;
  }

  @SuppressWarnings("NonApiType")
  static HashMap<Object, Object> around(HashMap<Object, Object> original) {
    return new RecordingTable(original);
  }

  @Override
  public Object clone() {
    RecordingEnvironment.countAsRead(null);
    return original.clone();
  }

  // Test libraries reach the table by reflection, to change what the JVM sees.

  @Override
  public @Nullable Object put(Object name, Object value) {
    RecordingEnvironment.countAsRead(null);
    return original.put(name, value);
  }

  @Override
  public @Nullable Object remove(Object name) {
    RecordingEnvironment.countAsRead(null);
    return original.remove(name);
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
  public @Nullable Object get(Object name) {
    RecordingEnvironment.countAsRead(null);
    return original.get(name);
  }

  @Override
  public Set<Map.Entry<Object, Object>> entrySet() {
    RecordingEnvironment.countAsRead(null);
    return original.entrySet();
  }
}
