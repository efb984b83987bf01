package dev.buildsandbox.core.key;

import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * The system properties that a JVM is given in a file. Each counts only if the JVM asks for it.
 *
 * @param states stands for the value of each
 * @param incidental those that only tell how the build was started, and count only if they are
 *     asked for by name
 */
public record GivenProperties(SortedMap<String, String> states, SortedSet<String> incidental) {
  public static final GivenProperties NONE = new GivenProperties(new TreeMap<>(), new TreeSet<>());

  /** The properties that count if the JVM goes through all of them. */
  public SortedSet<String> listed() {
    SortedSet<String> names = new TreeSet<>(states.keySet());
    names.removeAll(incidental);
    return names;
  }
}
