package dev.buildsandbox.core.agent;

import java.util.AbstractMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Holds the main attributes of a jar's manifest, and reports each that is asked for. All else that
 * a map can do goes through its entries.
 */
final class RecordingAttributes extends AbstractMap<Object, Object> {
  /**
   * They copy the titles and versions into each package, where those count once they are asked for.
   */
  private static final List<String> CLASS_LOADERS =
      List.of(
          "jdk.internal.loader.BuiltinClassLoader.definePackage",
          "java.net.URLClassLoader.definePackage");

  private final Map<Object, Object> values = new LinkedHashMap<>();
  private final int jar;

  RecordingAttributes(int jar) {
    this.jar = jar;
  }

  @Override
  public @Nullable Object get(@Nullable Object name) {
    if (name != null && !CLASS_LOADERS.contains(Caller.of("java.util.jar.Attributes"))) {
      JarUses.tell(JarUses.ATTRIBUTE, jar + " " + name);
    }
    return values.get(name);
  }

  @Override
  public boolean containsKey(@Nullable Object name) {
    return get(name) != null || values.containsKey(name);
  }

  @Override
  public @Nullable Object put(Object name, Object value) {
    Object earlier = values.containsKey(name) ? get(name) : null;
    values.put(name, value);
    return earlier;
  }

  @Override
  public Set<Map.Entry<Object, Object>> entrySet() {
    JarUses.tell(JarUses.MANIFEST, jar);
    return values.entrySet();
  }
}
