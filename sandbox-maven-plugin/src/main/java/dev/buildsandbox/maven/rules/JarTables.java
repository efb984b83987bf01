package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.env.SecretSearch;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RecentlyRead;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.trace.PathAccess;
import dev.buildsandbox.maven.stamps.Stamps;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.zip.ZipException;

/** Gives the state of each {@link JarPart} of one class path. Thread-safe. */
final class JarTables {
  /**
   * The state of each part of a jar that is gone, or cannot count by its entries. No stored result
   * has it.
   */
  private static final FileState UNKNOWN = new FileState(FileState.Type.UNREADABLE, "");

  private static final RecentlyRead<JarTable> OF_EARLIER_STEPS = new RecentlyRead<>();

  private final TestClasspath classpath;
  private final Stamps stamps;
  private final Map<Path, JarTable> tables = new HashMap<>();
  private final Map<Path, FileStatus> unfit = new HashMap<>();

  JarTables(TestClasspath classpath, Stamps stamps) {
    this.classpath = classpath;
    this.stamps = stamps;
  }

  /** Says what counts of a jar. */
  interface Use {
    Set<JarPart> partsOf(JarTable table) throws IOException;
  }

  Optional<State> stateOf(FileDependency.OnClasspath dependency, World world) {
    return JarPart.parse(dependency.name())
        .filter(part -> part.kind() != JarPart.Kind.PLACE)
        .map(part -> stateOf(part, world));
  }

  /**
   * Has the result depend on those parts in place of the jar. False if the jar has to count whole.
   */
  boolean countInPart(PathAccess jar, Use use, RuleContext context, RunRecord.Builder record)
      throws IOException {
    Set<JarPart> parts;
    try {
      parts = use.partsOf(tableOf(jar.path()));
    } catch (IOException notByEntries) {
      return false;
    }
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
    if (isKnown) {
      record
          .dependOn(used)
          .state()
          .states()
          .remove(new FileDependency.PathState(context.layout().portableName(jar.path())));
    }
    return isKnown;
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
      String name = classpath.layout().portableName(jar);
      table =
          OF_EARLIER_STEPS.of(
              stamps.signature() + name + jar,
              status,
              () -> new JarTable(name, jar, status, stamps));
      unfit.remove(jar);
      tables.put(jar, table);
    }
    return table;
  }
}
