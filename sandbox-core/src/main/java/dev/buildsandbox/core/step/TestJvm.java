package dev.buildsandbox.core.step;

import java.nio.file.Path;
import java.util.List;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * What is known of a JVM that runs tests, besides its command line.
 *
 * @param classpath free of links
 * @param properties the state of each system property that it is given in a file
 * @param incidental those of them that only tell how the build was started, and count only if they
 *     are asked for by name
 * @param runner the classes that set and report all properties, which is no use of them
 */
public record TestJvm(
    List<Path> classpath,
    SortedMap<String, String> properties,
    SortedSet<String> incidental,
    List<String> runner) {
  public static final TestJvm NONE =
      new TestJvm(List.of(), new TreeMap<>(), new TreeSet<>(), List.of());

  public boolean runsTests() {
    return !classpath.isEmpty();
  }

  /** Those that count if it goes through all of them. */
  public SortedSet<String> listedProperties() {
    SortedSet<String> names = new TreeSet<>(properties.keySet());
    names.removeAll(incidental);
    return names;
  }
}
