package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.DiskUsage;
import dev.buildsandbox.core.base.FreeSpace;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.editor.OutputTree;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.hints.Hint;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.isolation.Masks;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.isolation.SandboxDirectory;
import dev.buildsandbox.core.isolation.image.Image;
import dev.buildsandbox.core.isolation.image.ImageStore;
import dev.buildsandbox.core.isolation.image.RootDirectory;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.staging.InPlaceArea;
import dev.buildsandbox.core.staging.Mirror;
import dev.buildsandbox.core.staging.OutputArea;
import dev.buildsandbox.core.staging.StagedArea;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Staging;
import dev.buildsandbox.core.trace.Exit;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A step's sandbox, from staging to clean-up. */
public final class SandboxLifecycle implements Closeable {
  /** A link into a hidden workspace needs a mount or a rule, which costs more than a small copy. */
  private static final int MAX_ENFORCED_LINKS = 256;

  private static final long FULL_BYTES = 64 * 1024;

  private final Resolution resolved;
  private final Placement.Local placement;
  private final SandboxHome home;
  private final Machine machine;
  private final ImageStore images;
  private final Settings settings;
  private final Console console;
  private final Reporter reporter;
  private SandboxDirectory directory;
  private Mirror stage;
  private final Set<String> linked;
  private ImageStore.@Nullable Lease derived;

  private boolean kept;

  /** Holds the sandbox, if there is no room for it in {@code sandbox.home}. */
  private @Nullable Path spare;

  /** A temporary base is deleted at the end. Any other is reused, under the step's lock. */
  SandboxLifecycle(
      Resolution resolved,
      SandboxHome home,
      Machine machine,
      ImageStore images,
      Settings settings,
      Console console,
      Path base) {
    this.resolved = resolved;
    this.placement = (Placement.Local) resolved.placement();
    this.home = home;
    this.machine = machine;
    this.images = images;
    this.settings = settings;
    this.console = console;
    this.reporter = resolved.secrets().masking(console);
    this.directory = new SandboxDirectory(base);
    this.stage = new Mirror(directory.work(), directory.stagedRecord(), machine::usableLauncher);
    this.linked = linkedInputs(resolved);
  }

  public Sandbox prepare(Sandbox.Use use) throws IOException {
    if (FreeSpace.needsSpareDirectory(directory.base())) {
      moveToSpare(FreeSpace.NONE_LEFT);
    }
    try {
      return prepareHere(use);
    } catch (FileSystemException e) {
      // One that names no file of ours is about an input, and would only happen again.
      if (!(isInSandbox(e.getFile()) || isInSandbox(e.getOtherFile()))
          || !moveToSpare(SandboxException.describe(e))) {
        throw e;
      }
    } catch (IOException e) {
      if (!moveToSpare(SandboxException.describe(e))) {
        throw e;
      }
    }
    return prepareHere(use);
  }

  private boolean isInSandbox(@Nullable String file) {
    return file != null && file.startsWith(home.sandboxes().toString());
  }

  /** Returns false if it is there already. */
  boolean moveToSpare(String cause) {
    Path elsewhere = FreeSpace.spare();
    if (spare != null || elsewhere.startsWith(resolved.layout().workspace())) {
      return false;
    }
    warnOfHome(cause);
    clear();
    spare = elsewhere;
    // Under the same name, it has the same lock.
    directory = new SandboxDirectory(elsewhere.resolve(Directories.nameOf(directory.base())));
    stage = new Mirror(directory.work(), directory.stagedRecord(), machine::usableLauncher);
    return true;
  }

  /** Keys assume the usual place, so a result from there must not be stored. */
  boolean isInSpare() {
    return spare != null;
  }

  /** Whether a command that wrote its outputs in the sandbox may have found the disk full. */
  boolean mayHaveLackedRoom(Exit exit) {
    return !placement.isInPlace()
        && (FreeSpace.at(directory.base()) < FULL_BYTES
            || (exit.failure().isPresent() && exit.tail().contains(FreeSpace.NONE_LEFT)))
        && FreeSpace.at(FreeSpace.spare()) > FreeSpace.at(directory.base());
  }

  void warnOfHome(String cause) {
    FreeSpace.warn(reporter, home, cause);
  }

  private Sandbox prepareHere(Sandbox.Use use) throws IOException {
    directory.prepareRun();
    // Now, while a full disk can still be avoided.
    Files.createFile(directory.log());
    if (resolved.setup().temp() == RunSetup.Temp.OWN_DIRECTORY) {
      directory = directory.withTempIn(machineTemps());
    }
    if (!placement.level().hasOwnRoot() && resolved.setup().temp() != RunSetup.Temp.UNCHANGED) {
      directory.shortenTemp();
    }
    if (placement.isInPlace()) {
      Directories.create(resolved.invocation().workingDirectory());
    } else {
      if (spare == null
          && !Files.exists(directory.work())
          && !AtomicFiles.isTemporary(directory.base())) {
        DiskUsage.add(home, stagedBytes());
      }
      stage.fill(
          resolved.step(),
          resolved.inputs().staged(),
          linked,
          resolved.inputs().keyedByUse(),
          new Progress(reporter, "staging"));
    }
    Confinement confinement = resolved.step().confinement();
    boolean enforced = placement.isEnforced();
    for (Path writable : confinement.writable()) {
      if (enforced && !Files.exists(writable)) {
        Directories.create(writable);
      }
    }
    return new Sandbox(
        placement.isolation(),
        directory,
        resolved.layout().workspace(),
        confinement,
        enforced ? visible() : List.of(),
        enforced ? Masks.of(resolved.step(), settings, home) : List.of(),
        imageRoot(use),
        use);
  }

  /**
   * Where a plain build would have its temporary files, unless they would count as outputs there.
   */
  private List<Path> machineTemps() {
    Value own = settings.process().get("TMPDIR");
    return Stream.of(own == null ? "" : own.text(), "/tmp")
        .filter(name -> name.matches("/[ -~]*"))
        .map(name -> Directories.real(Path.of(name)))
        .filter(place -> !place.startsWith(resolved.layout().workspace()))
        .toList();
  }

  List<String> hintsFor(Exit exit) throws IOException {
    Optional<String> shortcoming = placement.isolation().shortcomingBehind(exit.tail());
    return shortcoming.isEmpty()
        ? List.of()
        : List.of(
            Hint.of(
                shortcoming.get(),
                List.of(
                    Words.element(
                        "isolation",
                        machine.offers(Level.NAMESPACE) ? "namespace" : "directory"))));
  }

  OutputArea openOutputArea(OutputTree outputs) throws IOException {
    return placement.isInPlace()
        ? new InPlaceArea(outputs, reporter)
        : new StagedArea(stage, stage.baseline(resolved.step(), resolved.inputs().staged()));
  }

  /** The image with its setup commands applied. */
  public @Nullable Image image() throws IOException {
    if (!(resolved.placement() instanceof Placement.InImage base)
        || base.spec().setup().isEmpty()) {
      return placement.image();
    }
    if (derived == null) {
      derived =
          images.derived(
              base.image(), base.digest(), new ImageSetup(resolved, base, home, console), reporter);
    }
    return derived.image();
  }

  /** Leaves the sandbox as the command left it, if {@code sandbox.keep} asks for that. */
  void keepIfAsked() {
    kept = settings.flag(Setting.KEEP) && !placement.isInPlace();
    if (kept) {
      Path start =
          directory
              .work()
              .resolve(resolved.layout().nameOf(resolved.invocation().workingDirectory()));
      reporter.info(
          "the sandbox is kept as the command left it, until the next run:\n  cd "
              + Words.shellWord(start.toString())
              + "\nFor a shell with its inputs, variables and isolation:\n  mvn sandbox:shell -Dsandbox.action="
              + resolved.step().id().shortName());
    }
  }

  @Override
  public void close() throws IOException {
    if (derived != null) {
      derived.close();
    }
    if (!kept) {
      clear();
    }
  }

  /** What cannot be removed costs only room, since the next run starts by clearing it. */
  private void clear() {
    try {
      directory.endRun();
      if (spare != null) {
        Directories.delete(spare);
      } else if (AtomicFiles.isTemporary(directory.base())) {
        Directories.delete(directory.base());
      } else if (!placement.isInPlace() && Files.isDirectory(directory.work())) {
        stage.removeWritten();
      }
    } catch (IOException e) {
      warnOfHome(SandboxException.describe(e));
    }
  }

  private @Nullable Path imageRoot(Sandbox.Use use) throws IOException {
    Image image = image();
    if (image == null || use != Sandbox.Use.SHELL) {
      return image == null ? null : image.root();
    }
    Path copy = directory.base().resolve("image");
    Progress progress = new Progress(reporter, "copying the image");
    RootDirectory.copy(image.root(), copy, bytes -> progress.advance(1, bytes));
    return copy;
  }

  private Set<Path> visible() throws IOException {
    Set<Path> visible = new HashSet<>(resolved.tools().onHost());
    for (PathPattern input : resolved.inputs().external().selection().includes()) {
      if (input.isLiteral()
          || resolved.inputs().external().snapshot().items().size() > MAX_ENFORCED_LINKS) {
        visible.add(input.base());
      }
    }
    for (Entry input : resolved.inputs().external().snapshot().entries()) {
      Path path = Path.of(input.path());
      if (!Sandbox.isBelowAny(path, visible)) {
        visible.add(path);
      }
    }
    for (String name : linked) {
      visible.add(resolved.layout().workspace().resolve(name).toRealPath());
    }
    Path jdk = resolved.program().jdk();
    if (placement.image() == null) {
      visible.add(jdk != null ? jdk : Path.of(System.getProperty("java.home")));
    }
    return visible;
  }

  private long stagedBytes() {
    long bytes = 0;
    for (Snapshot.Item item : resolved.inputs().staged().items()) {
      bytes += item.entry().size();
    }
    return bytes;
  }

  private static Set<String> linkedInputs(Resolution resolved) {
    if (resolved.placement().staging() != Staging.SYMLINK) {
      return Set.of();
    }
    return resolved.inputs().staged().entries().stream()
        .filter(input -> input.isFile() && !resolved.declarations().isOutput(input.path()))
        .sorted(Comparator.comparingLong(Entry::size).reversed())
        .limit(resolved.placement().isEnforced() ? MAX_ENFORCED_LINKS : Long.MAX_VALUE)
        .map(Entry::path)
        .collect(Collectors.toSet());
  }
}
