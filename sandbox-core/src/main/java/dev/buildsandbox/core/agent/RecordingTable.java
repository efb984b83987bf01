package dev.buildsandbox.core.agent;

import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for the table that {@code ProcessBuilder.environment} copies, and that test libraries
 * reach by reflection. It holds no value, so it must pass on every operation.
 */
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

  /** Its keys are of a private class of the JDK, so any look-up counts for all variables. */
  @SuppressWarnings("NonApiType")
  private HashMap<Object, Object> readingAll() {
    RecordingEnvironment.countAsRead(null);
    return original;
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
  public int size() {
    RecordingEnvironment.countAsRead(RecordingEnvironment.NAMES);
    return original.size();
  }

  @Override
  public boolean isEmpty() {
    return size() == 0;
  }

  @Override
  public Object clone() {
    return readingAll().clone();
  }

  @Override
  public @Nullable Object get(Object key) {
    return readingAll().get(key);
  }

  @Override
  public @Nullable Object getOrDefault(Object key, @Nullable Object fallback) {
    return readingAll().getOrDefault(key, fallback);
  }

  @Override
  public boolean containsKey(Object key) {
    return readingAll().containsKey(key);
  }

  @Override
  public @Nullable Object put(Object key, Object value) {
    return readingAll().put(key, value);
  }

  @Override
  public @Nullable Object putIfAbsent(Object key, Object value) {
    return readingAll().putIfAbsent(key, value);
  }

  @Override
  public @Nullable Object remove(Object key) {
    return readingAll().remove(key);
  }

  @Override
  public boolean remove(Object key, Object value) {
    return readingAll().remove(key, value);
  }

  @Override
  public @Nullable Object replace(Object key, Object value) {
    return readingAll().replace(key, value);
  }

  @Override
  public boolean replace(Object key, Object before, Object value) {
    return readingAll().replace(key, before, value);
  }

  @Override
  public Object computeIfAbsent(Object key, Function<? super Object, ?> value) {
    return readingAll().computeIfAbsent(key, value);
  }

  @Override
  public Object computeIfPresent(Object key, BiFunction<? super Object, ? super Object, ?> value) {
    return readingAll().computeIfPresent(key, value);
  }

  @Override
  public Object compute(Object key, BiFunction<? super Object, ? super Object, ?> value) {
    return readingAll().compute(key, value);
  }

  @Override
  public Object merge(
      Object key, Object value, BiFunction<? super Object, ? super Object, ?> both) {
    return readingAll().merge(key, value, both);
  }

  @Override
  public Set<Map.Entry<Object, Object>> entrySet() {
    return readingAll().entrySet();
  }

  @Override
  public Set<Object> keySet() {
    return readingAll().keySet();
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
