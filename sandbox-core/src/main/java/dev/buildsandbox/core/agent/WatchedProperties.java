package dev.buildsandbox.core.agent;

import java.util.Collection;
import java.util.Enumeration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Takes the place of the map inside a {@code Properties}, and tells what is asked of it. It holds
 * no value, and passes on every operation but the parallel ones, which {@code Properties} does not
 * offer. It has no nested class, since the agent embeds it alone.
 */
public abstract class WatchedProperties extends ConcurrentHashMap<Object, Object> {
  private final ConcurrentHashMap<Object, Object> original;

  @SuppressWarnings("NonApiType") // The JDK's field has this type.
  protected WatchedProperties(ConcurrentHashMap<Object, Object> original) {
    this.original = original;
  }

  protected abstract void noteLookup(String name);

  protected abstract void noteNames();

  protected abstract void noteAll();

  /** Null stands for any property. */
  protected void noteChange(@Nullable Object name) {}

  /** Whether the caller that goes through the entries hands on only their names. */
  protected boolean wantsOnlyNames() {
    return false;
  }

  private ConcurrentHashMap<Object, Object> reading(@Nullable Object key) {
    if (key instanceof String name) {
      noteLookup(name);
    }
    return original;
  }

  private ConcurrentHashMap<Object, Object> changing(Object key) {
    noteChange(key);
    return reading(key);
  }

  private ConcurrentHashMap<Object, Object> readingAll() {
    noteAll();
    return original;
  }

  private ConcurrentHashMap<Object, Object> readingNames() {
    noteNames();
    return original;
  }

  @Override
  public void putAll(Map<?, ?> more) {
    noteChange(null);
    original.putAll(more);
  }

  @Override
  public void clear() {
    noteChange(null);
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
    return changing(key).put(key, value);
  }

  @Override
  public @Nullable Object putIfAbsent(Object key, Object value) {
    return changing(key).putIfAbsent(key, value);
  }

  @Override
  public @Nullable Object remove(Object key) {
    return changing(key).remove(key);
  }

  @Override
  public boolean remove(Object key, Object value) {
    return changing(key).remove(key, value);
  }

  @Override
  public @Nullable Object replace(Object key, Object value) {
    return changing(key).replace(key, value);
  }

  @Override
  public boolean replace(Object key, Object before, Object value) {
    return changing(key).replace(key, before, value);
  }

  @Override
  public Object computeIfAbsent(Object key, Function<? super Object, ?> value) {
    return changing(key).computeIfAbsent(key, value);
  }

  @Override
  public Object computeIfPresent(Object key, BiFunction<? super Object, ? super Object, ?> value) {
    return changing(key).computeIfPresent(key, value);
  }

  @Override
  public Object compute(Object key, BiFunction<? super Object, ? super Object, ?> value) {
    return changing(key).compute(key, value);
  }

  @Override
  public Object merge(
      Object key, Object value, BiFunction<? super Object, ? super Object, ?> both) {
    return changing(key).merge(key, value, both);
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
    return (wantsOnlyNames() ? readingNames() : readingAll()).entrySet();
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
    noteChange(null);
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
