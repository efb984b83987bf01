package dev.buildsandbox.core.thread;

import dev.buildsandbox.core.agent.WatchedProperties;
import java.util.Properties;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Properties that a step can look up. Each counts only if it does.
 *
 * @param prefix goes before each name in a key, such as "project:"
 * @param isIncidental tells the names that only say how the build was started, and so count only if
 *     they are asked for by name
 */
public record PropertySource(String prefix, Properties properties, Predicate<String> isIncidental) {
  /** Stands for all names of a source. */
  static final String ALL = "*";

  /** Each name has the prefix. */
  SortedMap<String, String> values() {
    SortedMap<String, String> values = new TreeMap<>();
    properties.forEach((name, value) -> values.put(prefix + name, value.toString()));
    return values;
  }

  /** A subclass may keep its values anywhere, so all of them count. */
  boolean canBeWatched() {
    return properties.getClass() == Properties.class;
  }

  Runnable install() throws ReflectiveOperationException {
    PrivateField map = PrivateField.of(properties, "map");
    return map.swap(new Watched(map.get(ConcurrentHashMap.class), prefix));
  }

  private static final class Watched extends WatchedProperties {
    private final String prefix;

    @SuppressWarnings("NonApiType") // The JDK's field has this type.
    Watched(ConcurrentHashMap<Object, Object> original, String prefix) {
      super(original);
      this.prefix = prefix;
    }

    @Override
    protected void noteLookup(String name) {
      for (Witness witness : Witness.concerned()) {
        witness.properties.add(prefix.concat(name));
      }
    }

    @Override
    protected void noteNames() {
      noteAll();
    }

    @Override
    protected void noteAll() {
      noteLookup(ALL);
    }

    @Override
    protected void noteChange(@Nullable Object name) {
      for (Witness witness : Witness.concerned()) {
        witness.changedProperties.add(prefix.concat(name == null ? ALL : name.toString()));
      }
    }
  }
}
