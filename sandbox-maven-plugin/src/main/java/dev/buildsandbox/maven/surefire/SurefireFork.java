package dev.buildsandbox.maven.surefire;

import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.maven.adapter.Adapter;
import dev.buildsandbox.maven.surefire.dialect.Dialect;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;

/** Makes one step of the JVMs that share some tests. Most often that is one. */
final class SurefireFork {
  /** They set all system properties, and report them all. */
  private static final List<String> RUNNER =
      List.of(
          "org.apache.maven.surefire.booter.PropertiesWrapper",
          "org.apache.maven.surefire.api.util.internal.ObjectUtils",
          "org.apache.maven.surefire.util.internal.ObjectUtils",
          "org.apache.maven.surefire.booter.ForkingRunListener");

  private SurefireFork() {}

  /** The further settings go into the key. */
  static Fork of(
      List<TestJvm> jvms, Dialect dialect, Adapter.Starter starter, Map<String, String> further) {
    Layout layout = starter.layout();
    TestJvm first = jvms.get(0);
    List<TestJvm> others = jvms.subList(1, jvms.size());
    SortedMap<String, String> settings = first.booter().keyedSettings();
    settings.putAll(further);
    settings.put(
        "forkedProcessTimeoutInSeconds",
        MojoParameters.get(starter, "getForkedProcessTimeoutInSeconds"));
    // A test that takes a resource's URL for its path passes only where the two read the same.
    if (needsEscaping(layout.workspace()) || needsEscaping(layout.localRepository())) {
      settings.put(TestWork.PATH_CHARACTERS, "some are escaped in a URL");
    }
    List<String> differences =
        others.stream().flatMap(jvm -> jvm.differencesTo(first).stream()).toList();
    if (!differences.isEmpty()) {
      settings.put(TestWork.OTHER_JVMS, Fork.digestOf(differences, layout).abbreviated());
    }
    TestSetup setup =
        others.stream().map(TestJvm::setup).reduce(first.setup(), TestSetup::withPropertiesOf);
    SurefireProtocol protocol = new SurefireProtocol(dialect, jvms);
    return new Fork(
        first.process(),
        first.keyedOptions(),
        settings,
        List.of(first.booter().directory()),
        key -> new TestWork(key, setup, RUNNER, Optional.of(protocol.reports()), starter.advised()),
        protocol,
        others.stream().map(TestJvm::process).toList());
  }

  private static boolean needsEscaping(Path path) {
    return !path.toUri().toASCIIString().contains(path.toString());
  }
}
