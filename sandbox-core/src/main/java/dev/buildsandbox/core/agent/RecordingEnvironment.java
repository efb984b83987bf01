package dev.buildsandbox.core.agent;

import java.util.AbstractMap;
import java.util.Collection;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Stands behind {@code System.getenv}, and reports each name that is looked up. Test libraries
 * reach it by reflection, to change what the JVM sees. What it inherits, the JDK's map inherits
 * too.
 */
final class RecordingEnvironment extends AbstractMap<String, String> {
  /**
   * Stands for the names of all variables. No variable has such a name, so it is reported as one
   * that is not set.
   */
  static final String NAMES = "=names";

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

  private static void count(@Nullable Object key) {
    if (key instanceof String name) {
      countAsRead(isAscii(name) ? name : null);
    }
  }

  @Override
  public @Nullable String get(Object name) {
    count(name);
    return original.get(name);
  }

  @Override
  public boolean containsKey(Object name) {
    count(name);
    return original.containsKey(name);
  }

  @Override
  public @Nullable String put(String name, String value) {
    count(name);
    return original.put(name, value);
  }

  @Override
  public @Nullable String remove(Object name) {
    count(name);
    return original.remove(name);
  }

  @Override
  public void putAll(Map<? extends String, ? extends String> more) {
    original.putAll(more);
  }

  @Override
  public void clear() {
    original.clear();
  }

  @Override
  public int size() {
    countAsRead(NAMES);
    return original.size();
  }

  @Override
  public boolean containsValue(Object value) {
    countAsRead(null);
    return original.containsValue(value);
  }

  @Override
  public Set<String> keySet() {
    countAsRead(NAMES);
    return original.keySet();
  }

  @Override
  public Collection<String> values() {
    countAsRead(null);
    return original.values();
  }

  @Override
  public Set<Map.Entry<String, String>> entrySet() {
    countAsRead(null);
    return original.entrySet();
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
