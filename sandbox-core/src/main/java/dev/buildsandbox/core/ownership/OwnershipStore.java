package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.UnreadableFileException;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Output;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.step.StepId;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A step's {@link Ownership} on disk, and its neighbours there. The part about the build directory
 * lies inside that, and goes with it.
 */
public final class OwnershipStore implements OtherRecords {
  private static final List<Boolean> BOTH_SIDES = List.of(true, false);

  private final Step step;
  private final Disk disk;
  private final String fileName;
  private final ProductHistory products;
  private Ownership current = new Ownership(List.of());
  private boolean isOfThisModule = true;
  private @Nullable List<Ownership> siblings;
  private @Nullable List<Ownership> history;

  public OwnershipStore(Step step, SandboxHome home, Disk disk, Reporter reporter)
      throws IOException {
    this.disk = disk;
    this.step = step;
    this.fileName = step.id().fileName() + suffixOf(step.layout());
    this.products = new ProductHistory(step, home, disk);
    for (boolean inBuildDirectory : BOTH_SIDES) {
      if (!disk.exists(file(inBuildDirectory))
          && (inBuildDirectory || !step.staysInBuildDirectory())) {
        new MovedRecords(step, directory(step.layout(), inBuildDirectory), disk).fetch();
      }
      load(file(inBuildDirectory), reporter);
    }
  }

  /** The executions of the step's module that have a record in this checkout. */
  public static Set<String> executionsBeside(Step step, Predicate<String> wanted) {
    Set<String> executions = new TreeSet<>();
    String suffix = suffixOf(step.layout());
    for (boolean inBuildDirectory : BOTH_SIDES) {
      Path directory = directory(step.layout(), inBuildDirectory);
      for (String name : OwnershipFile.namesIn(Disk.withoutNotes(), directory)) {
        String execution =
            name.endsWith(suffix)
                ? StepId.executionOf(name.substring(0, name.length() - suffix.length()))
                : null;
        OwnershipFile stored =
            execution != null && wanted.test(execution)
                ? OwnershipFile.readIfIntact(directory.resolve(name))
                : null;
        // Two POMs can share a directory.
        if (execution != null
            && stored != null
            && (stored.module().isEmpty() || stored.module().equals(step.id().module()))) {
          executions.add(execution);
        }
      }
    }
    return executions;
  }

  /**
   * The file of what this step has produced in any checkout. It is trimmed unless its time is
   * renewed.
   */
  public Path historyFile() {
    return products.file();
  }

  public Ownership current() {
    return current;
  }

  public WorkspaceState stateWith(
      Map<String, Snapshot.Item> now, Function<String, @Nullable Entry> given) {
    return new WorkspaceState(new OutputScope(step), new Provenance(current, this), now, given);
  }

  @Override
  public List<Ownership> siblings() {
    if (siblings == null) {
      siblings = new ArrayList<>();
      for (boolean inBuildDirectory : BOTH_SIDES) {
        siblings.addAll(
            OwnershipFile.readAll(disk, directory(step.layout(), inBuildDirectory), fileName));
      }
    }
    return siblings;
  }

  @Override
  public List<Ownership> history() {
    if (history == null) {
      history = products.ofModule();
    }
    return history;
  }

  /** Notes the files here that the step produced in another checkout, such as committed ones. */
  public void recognise(DigestIndex index) throws IOException {
    OutputScope scope = new OutputScope(step);
    if (step.staysInBuildDirectory()
        || (Files.exists(file(false)) && !scope.inputsReachLastingOutputs())) {
      return;
    }
    Ownership elsewhere = products.ofAction();
    WorkspaceScan scan = new WorkspaceScan(step, disk, index);
    for (String path : elsewhere.paths()) {
      if (current.at(path).isEmpty()
          && elsewhere.makes(path)
          && scope.declarations().isOutput(path)) {
        scan.add(path);
      }
    }
    for (Entry entry : new Provenance(current, this).recognised(elsewhere, scan.found())) {
      current.add(Ownership.Relation.RECOGNISED, entry);
    }
  }

  /** Deletes the records of a step that no longer looks after any file. */
  public void forgetAll() throws IOException {
    write(new Ownership(List.of()));
  }

  /** Claims what is about to be written as well, so that a kill leaves nothing unaccounted for. */
  public void extend(Ownership next) throws IOException {
    write(current.and(next));
    products.add(next, pathsOf(next, false));
  }

  public void replace(Ownership next) throws IOException {
    write(next);
    if (!step.staysInBuildDirectory() && !products.markUsed()) {
      products.add(next, pathsOf(next, false));
    }
  }

  private void write(Ownership next) throws IOException {
    Set<Boolean> changedSides = new HashSet<>();
    boolean sameHeader =
        isOfThisModule && describe(current.outputs()).equals(describe(next.outputs()));
    for (Ownership side : List.of(current, next)) {
      for (String path : side.paths()) {
        if (!sameHeader || !current.agreesWith(next, path)) {
          changedSides.add(step.layout().isInBuildDirectory(path));
        }
      }
    }
    for (boolean inBuildDirectory : changedSides) {
      List<String> paths = pathsOf(next, inBuildDirectory);
      if (paths.isEmpty()) {
        Files.deleteIfExists(file(inBuildDirectory));
      } else {
        StateDirectory.create(step.layout(), inBuildDirectory);
        new OwnershipFile(step.id().module(), next).write(file(inBuildDirectory), paths);
      }
    }
    current = next;
    isOfThisModule = true;
  }

  private List<String> pathsOf(Ownership ownership, boolean inBuildDirectory) {
    List<String> paths = new ArrayList<>();
    for (String path : ownership.paths()) {
      if (step.layout().isInBuildDirectory(path) == inBuildDirectory) {
        paths.add(path);
      }
    }
    return paths;
  }

  private static Set<String> describe(List<Output> outputs) {
    Set<String> texts = new HashSet<>();
    for (Output output : outputs) {
      texts.add(output.exclusive() + " " + output.path());
    }
    return texts;
  }

  private void load(Path file, Reporter reporter) throws IOException {
    try {
      OwnershipFile stored = OwnershipFile.FORMAT.read(file, OwnershipFile::parse);
      if (stored != null) {
        current = current.paths().isEmpty() ? stored.ownership() : current.and(stored.ownership());
        isOfThisModule &= stored.module().equals(step.id().module());
      }
    } catch (UnreadableFileException e) {
      if (e.isNewer()) {
        throw new SandboxException(
            e.getMessage()
                + ". Use that release, or delete the file; the step then forgets which outputs it may delete.");
      }
      reporter.warn(
          e.getMessage()
              + ", so outputs that are no longer produced may be left behind. Nothing is lost.");
      Files.deleteIfExists(file);
    }
  }

  private Path file(boolean inBuildDirectory) {
    return directory(step.layout(), inBuildDirectory).resolve(fileName);
  }

  private static Path directory(Layout layout, boolean inBuildDirectory) {
    return layout.stateDirectory(inBuildDirectory).resolve("owned");
  }

  private static String suffixOf(Layout layout) {
    return suffixOf(layout.nameOf(layout.module()));
  }

  static String suffixOf(String moduleDirectory) {
    return "-" + Hasher.nameFor("module", moduleDirectory);
  }
}
