package dev.buildsandbox.core.agent;

import java.util.AbstractMap;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Stands behind {@code System.getenv}, and reports each name that is looked up. */
final class RecordingEnvironment extends AbstractMap<String, String> {
  /** The JDK's own map, behind its unmodifiable view. */
  private final Map<String, String> original;

  private RecordingEnvironment(Map<String, String> original) {
    this.original = original;
  }

  static Map<String, String> around(Map<String, String> original) {
    return Collections.unmodifiableMap(new RecordingEnvironment(original));
  }

  /** Null stands for every variable. */
  static native void countAsRead(@Nullable String name);

  @Override
  public @Nullable String get(Object key) {
    if (key instanceof String name) {
      countAsRead(isAscii(name) ? name : null);
    }
    return original.get(key);
  }

  @Override
  public boolean containsKey(Object key) {
    return get(key) != null;
  }

  // Test libraries reach this map by reflection, to change what the JVM sees.
  @Override
  public @Nullable String put(String name, String value) {
    String earlier = get(name);
    original.put(name, value);
    return earlier;
  }

  @Override
  public int size() {
    return original.size();
  }

  /** Every other way to the values leads through here. */
  @Override
  public Set<Map.Entry<String, String>> entrySet() {
    countAsRead(null);
    return original.entrySet();
  }

  @Override
  public int hashCode() {
    return entrySet().hashCode();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Map<?, ?> map && entrySet().equals(map.entrySet());
  }

  /** The bytes of any other name depend on the locale. */
  private static boolean isAscii(String name) {
    for (int i = 0; i < name.length(); i++) {
      if (name.charAt(i) > '~') {
        return false;
      }
    }
    return true;
  }
}
