package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.LauncherReport;
import dev.buildsandbox.core.trace.PathAccess;
import dev.buildsandbox.maven.stamps.Stamps;
import java.io.IOException;
import java.io.Reader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Counts a jar of the same build by the entries whose bytes a compiler read, and by the names in
 * the packages that it looked into.
 */
public final class ReadEntries implements Inference {
  /**
   * Tells which packages the compiler listed in a jar, each as a directory with a slash at its end.
   * Empty if it may have listed any.
   */
  public interface Packages {
    Optional<Set<String>> listedIn(Path jar);
  }

  private final TestClasspath classpath;
  private final Packages packages;
  private final JarTables tables;

  /** The entries of the class path are free of links. */
  public ReadEntries(List<Path> entries, Packages packages, Layout layout) {
    this.classpath = new TestClasspath(entries, layout);
    this.packages = packages;
    this.tables = new JarTables(classpath, Stamps.NONE);
  }

  @Override
  public String name() {
    return "read-entries";
  }

  @Override
  public String unsoundIf() {
    return "An annotation processor uses the manifest of such a jar or the size of an entry. Or it misses a class there that is added later, in a package that javac did not list.";
  }

  @Override
  public TracerOptions adjust(TracerOptions options) {
    return options.withRangedJars(
        classpath.rebuiltJars().values().stream().filter(Files::isRegularFile).distinct().toList());
  }

  @Override
  public Optional<State> stateOf(FileDependency.OnClasspath dependency, World world) {
    return tables.stateOf(dependency, world);
  }

  @Override
  public Reader read(RuleContext context) {
    return new Reader() {
      private final Collection<Path> jars = classpath.rebuiltJars().values();
      private final Map<Path, PathAccess> used = new HashMap<>();
      private boolean ranAnotherProgram;

      @Override
      public void visit(PathAccess access) {
        if (access.kind() == PathAccess.Kind.FILE
            && access.wasUsed()
            && !access.mayHaveChanged()
            && jars.contains(access.path())) {
          used.put(access.path(), access);
        }
        // It could get at the bytes in more ways than are watched.
        ranAnotherProgram |=
            access.wasRun()
                && access.kind() == PathAccess.Kind.FILE
                && !isTheTool(access.path())
                && !Directories.nameOf(access.path()).startsWith("ld-");
      }

      private boolean isTheTool(Path program) {
        Path tool = context.resolved().program().path();
        return tool != null && program.equals(Directories.real(tool));
      }

      /** What the compiler takes from there into its classes is found in those. */
      @Override
      public boolean skips(RunText text) {
        return used.containsKey(text.file()) && !ranAnotherProgram;
      }

      @Override
      public void afterOutputs(RunRecord.Builder record) throws IOException {
        LauncherReport report =
            used.isEmpty() || ranAnotherProgram
                ? null
                : LauncherReport.read(context.sandbox().directory().report());
        Map<Path, List<LauncherReport.Range>> ranges = report == null ? Map.of() : report.ranges();
        for (Map.Entry<Integer, Path> jar : classpath.rebuiltJars().entrySet()) {
          PathAccess access = used.get(jar.getValue());
          List<LauncherReport.Range> read = ranges.get(jar.getValue());
          if (access != null
              && read != null
              && hasNoOtherName(jar.getValue())
              && tables.countInPart(
                  access,
                  table -> partsOf(jar.getValue(), jar.getKey(), table, read),
                  context,
                  record)) {
            context.rules().relyOn(ReadEntries.this);
          }
        }
      }
    };
  }

  /** A hard link puts all of its bytes elsewhere, unread. */
  private static boolean hasNoOtherName(Path jar) throws IOException {
    return Files.getAttribute(jar, "unix:nlink").equals(1);
  }

  private Set<JarPart> partsOf(
      Path jar, int position, JarTable table, List<LauncherReport.Range> ranges)
      throws IOException {
    Set<JarPart> parts = new HashSet<>();
    Collections.addAll(
        parts,
        new JarPart(position, JarPart.Kind.BASICS),
        new JarPart(position, JarPart.Kind.RESOURCES),
        new JarPart(position, JarPart.Kind.ATTRIBUTE, "Automatic-Module-Name"));
    for (String entry : table.entriesIn(ranges)) {
      if (!entry.equals(table.manifestName())) {
        parts.add(new JarPart(position, JarPart.Kind.ENTRY, entry));
      }
    }
    Optional<Set<String>> listed = table.hasVersions() ? Optional.empty() : packages.listedIn(jar);
    if (listed.isEmpty()) {
      parts.add(new JarPart(position, JarPart.Kind.NAMES));
    }
    for (String directory : listed.orElse(Set.of())) {
      parts.add(
          table
              .missingDirectoryOf(directory)
              .map(missing -> new JarPart(position, JarPart.Kind.DIRECTORY, missing))
              .orElseGet(() -> new JarPart(position, JarPart.Kind.PACKAGE, directory)));
    }
    return parts;
  }
}
