package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.trace.PathAccess;
import dev.buildsandbox.maven.stamps.Stamps;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Counts a jar of the same build like a directory: by the entries that the JVM read, missed or
 * listed. A jar that was also used in any other way counts whole.
 */
public final class UsedEntries implements Inference {

  private final TestClasspath classpath;

  private final JarTables tables;

  UsedEntries(TestClasspath classpath, Stamps stamps) {
    this.classpath = classpath;
    this.tables = new JarTables(classpath, stamps);
  }

  @Override
  public String name() {
    return "used-entries";
  }

  @Override
  public String unsoundIf() {
    return "A native library in the JVM uses the jar's size, or a test reads the JDK's private fields for an open jar.";
  }

  @Override
  public TracerOptions adjust(TracerOptions options) {
    return options.withReportedJars(
        classpath.rebuiltJars().values().stream().filter(Files::isRegularFile).toList());
  }

  @Override
  public Optional<State> stateOf(FileDependency.OnClasspath dependency, World world) {
    return tables.stateOf(dependency, world);
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      private final Map<Path, PathAccess> onlyOpenedAsJar = new HashMap<>();

      @Override
      public void visit(PathAccess access) {
        if (access.wasRead()
            && !access.wasUsedInFull()
            && !access.mayHaveChanged()
            && classpath.hasEntry(access.path())) {
          onlyOpenedAsJar.put(access.path(), access);
        }
      }

      @Override
      public void afterOutputs(RunRecord.Builder record) throws IOException {
        JarReport report = new JarReport(context.sandbox().directory().jvms());
        for (Map.Entry<Integer, Path> jar : classpath.rebuiltJars().entrySet()) {
          PathAccess access = onlyOpenedAsJar.get(jar.getValue());
          if (access != null
              && report.covers(access.path())
              && tables.countInPart(
                  access,
                  table -> report.usedOf(access.path(), jar.getKey(), table),
                  context,
                  record)) {
            context.rules().relyOn(UsedEntries.this);
          }
        }
      }
    };
  }
}
