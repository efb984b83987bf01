package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.key.GivenProperties;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * What Surefire gives a JVM besides its command line.
 *
 * @param classpath free of links, as the directory is
 * @param outline the parts of its {@link SetupOutline}
 */
record TestSetup(
    List<Path> classpath,
    GivenProperties properties,
    Optional<Path> reportsDirectory,
    SortedMap<String, String> outline) {
  TestSetup(List<Path> classpath, GivenProperties properties) {
    this(classpath, properties, Optional.empty(), new TreeMap<>());
  }

  /** A property that another JVM has with another value counts by both. */
  TestSetup withPropertiesOf(TestSetup other) {
    SortedMap<String, String> states = new TreeMap<>(properties.states());
    other
        .properties
        .states()
        .forEach(
            (name, state) ->
                states.merge(name, state, (own, more) -> own.equals(more) ? own : own + more));
    return new TestSetup(
        classpath, new GivenProperties(states, properties.incidental()), reportsDirectory, outline);
  }

  static TestSetup parse(RowReader rows) throws IOException {
    return new TestSetup(
        rows.eachInOrder("classpath").stream().map(Path::of).toList(),
        new GivenProperties(rows.pairs("property"), rows.each("incidental")),
        rows.optional("reports").map(Path::of),
        rows.pairs("part"));
  }

  void print(RowWriter rows) throws IOException {
    rows.addEach("classpath", classpath.stream().map(Path::toString).toList());
    rows.addPairs("property", properties.states());
    rows.addEach("incidental", properties.incidental());
    rows.addIfPresent("reports", reportsDirectory.map(Path::toString));
    rows.addPairs("part", outline);
  }
}
