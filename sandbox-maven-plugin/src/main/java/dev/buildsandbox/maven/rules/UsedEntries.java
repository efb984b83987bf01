package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.env.SecretSearch;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.ObservedState;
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
import java.util.Set;
import java.util.zip.ZipException;

/**
 * Counts a jar of the same build like a directory: by the entries that the JVM read, missed or
 * listed. A jar that was also used in any other way counts whole.
 */
public final class UsedEntries implements Inference {
  /**
   * The state of each part of a jar that is gone, or cannot count by its entries. No stored result
   * has it.
   */
  private static final FileState UNKNOWN = new FileState(FileState.Type.UNREADABLE, "");

  private final TestClasspath classpath;
  private final Stamps stamps;
  private final Map<Path, JarTable> tables = new HashMap<>();
  private final Map<Path, FileStatus> unfit = new HashMap<>();

  UsedEntries(TestClasspath classpath, Stamps stamps) {
    this.classpath = classpath;
    this.stamps = stamps;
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
    return JarPart.parse(dependency.name())
        .filter(part -> part.kind() != JarPart.Kind.PLACE)
        .map(part -> stateOf(part, world));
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
          Optional<ObservedState> used =
              access != null && report.covers(access.path())
                  ? usedOf(access, jar.getKey(), report, context)
                  : Optional.empty();
          if (used.isPresent()) {
            record
                .dependOn(used.get())
                .state()
                .states()
                .remove(
                    new FileDependency.PathState(context.layout().portableName(jar.getValue())));
            context.rules().relyOn(UsedEntries.this);
          }
        }
      }
    };
  }

  /** Empty if the jar has to count whole. */
  private Optional<ObservedState> usedOf(
      PathAccess jar, int position, JarReport report, RuleContext context) throws IOException {
    JarTable table;
    try {
      table = tableOf(jar.path());
    } catch (IOException notByEntries) {
      return Optional.empty();
    }
    Set<JarPart> parts = report.usedOf(jar.path(), position, table);
    ObservedState used =
        context.world().stateOf(parts.stream().map(JarPart::toDependency).toList());
    SecretSearch secrets = context.resolved().secrets().search();
    boolean isKnown =
        jar.matches(FileStatus.of(jar.path()))
            && !used.states().containsValue(UNKNOWN)
            && parts.stream()
                .allMatch(
                    part ->
                        part.subject().chars().noneMatch(Character::isISOControl)
                            && secrets.inText(part.subject()).isEmpty());
    return isKnown ? Optional.of(used) : Optional.empty();
  }

  private State stateOf(JarPart part, World world) {
    try {
      Optional<Path> jar = classpath.at(part.position());
      return jar.isEmpty() ? UNKNOWN : tableOf(jar.get()).stateOf(part, world.files().index());
    } catch (IOException notByEntries) {
      return UNKNOWN;
    }
  }

  private synchronized JarTable tableOf(Path jar) throws IOException {
    FileStatus status = FileStatus.following(jar);
    if (status == null || status.sameAs(unfit.get(jar))) {
      throw new ZipException("it is gone, or was found unfit before");
    }
    JarTable table = tables.get(jar);
    if (table == null || !status.sameAs(table.status())) {
      unfit.put(jar, status);
      table = new JarTable(classpath.layout().portableName(jar), jar, status, stamps);
      unfit.remove(jar);
      tables.put(jar, table);
    }
    return table;
  }
}
