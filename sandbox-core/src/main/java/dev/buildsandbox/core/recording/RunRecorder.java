package dev.buildsandbox.core.recording;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.MachineDependency;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.ReasonCollector;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.key.ToolDependency;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.resolve.TrackedFiles;
import dev.buildsandbox.core.step.Staging;
import dev.buildsandbox.core.trace.Exit;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.Ledger;
import dev.buildsandbox.core.trace.TraceCoverage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns what was observed into what a result depends on, and checks that it held still. */
public final class RunRecorder {
  /** Tells whether the command itself wrote to a workspace path. */
  public interface OwnWrites {
    boolean include(String name) throws IOException;
  }

  private final Resolution resolved;
  private final Keys keys;
  private final Sandbox sandbox;
  private final PathNames names;

  private final UndeclaredLookups lookups;
  private final long startNanos;
  private final FoundContents contents;
  private final List<Inference.Reader> readers = new ArrayList<>();

  /** Make it just before the command starts. */
  public RunRecorder(Resolution resolved, Keys keys, Sandbox sandbox) {
    this.resolved = resolved;
    this.keys = keys;
    this.sandbox = sandbox;
    this.names = new PathNames(resolved, sandbox, keys.world().host().home(), keys.world().files());

    this.lookups = new UndeclaredLookups(resolved, names, keys.world().files());
    this.startNanos = FileStatus.now() + 1_000_000;
    this.contents =
        new FoundContents(names, keys.world().files(), resolved.secrets().search(), startNanos);
  }

  public PathNames names() {
    return names;
  }

  public FoundContents contents() {
    return contents;
  }

  /** The workspace's paths that it missed, though they exist. */
  public List<String> missed() {
    return lookups.withDirectories();
  }

  /**
   * Reads the trace, in one pass that the further visitors share. Call it before anything changes
   * the workspace.
   */
  public RunRecord.Builder observe(Exit unfiltered, List<FileTrace.Visitor> further)
      throws IOException {
    World world = keys.world();
    Exit exit = unfiltered.with(world.files().rules().filter(unfiltered.trace()));
    FileTrace trace = exit.trace();
    RunRecord.Builder record = new RunRecord.Builder(exit);
    if (trace.has(FileTrace.Event.WRITE_CUT_SHORT)) {
      record.notCached(NotCached.Mishap.WRITE_CUT_SHORT);
    }
    UsedFiles used = new UsedFiles(resolved, names, readers, record);
    RuleContext context = new RuleContext(resolved, world, sandbox, names, used, exit);
    for (Inference rule : context.rules().ofType(Inference.class)) {
      readers.add(rule.read(context));
    }
    List<FileTrace.Visitor> visitors = new ArrayList<>(readers);
    Collections.addAll(visitors, used, lookups);
    visitors.addAll(further);
    trace.forEach(
        access -> {
          for (FileTrace.Visitor visitor : visitors) {
            visitor.visit(access);
          }
        });
    for (Inference.Reader reader : readers) {
      reader.afterRun(record);
    }
    Set<String> consumed = exit.ledger().usage().consumedAmong(resolved.environment().keyedNames());
    record
        .dependOn(used.states(world))
        .dependOn(world.stateOf(Dependency.Section.VARIABLE, consumed))
        .dependOn(portsIn(trace, record.changedMeanwhile()));
    if (!trace.isComplete()) {
      record.dependOn(world.stateOf(allClasses())).dependOn(world.stateOf(toolsIn(exit.ledger())));
    }
    return record.coverage(
        new TraceCoverage(trace.gap().map(resolved.secrets()::mask), lookups.files()));
  }

  /** The rules' readers of the run that was observed. */
  public List<Inference.Reader> readers() {
    return readers;
  }

  /** Lets the rules see the outputs of a result that may be used again. */
  public void showOutputs(RunRecord.Builder record) throws IOException {
    for (Inference.Reader reader : readers) {
      reader.afterOutputs(record);
    }
  }

  /** Lets the rules conclude from the texts that they were shown. */
  public void concludeFromTexts(RunRecord.Builder record) throws IOException {
    for (Inference.Reader reader : readers) {
      reader.afterTexts(record);
    }
    record.reliedOn(keys.rules().reliedOn());
  }

  /**
   * The ports as the command found them. One that has changed since may have done so during the
   * run.
   */
  private ObservedState portsIn(FileTrace trace, ReasonCollector reasonsAgainstReuse) {
    ObservedState ports = ObservedState.empty();
    keys.world().ports().forget();
    for (FileTrace.PortUse access : trace.ports()) {
      MachineDependency.Port port = MachineDependency.Port.of(access.port());
      State found = MachineDependency.Port.stateOf(access.wasTaken());
      State now = port.stateIn(keys.world());
      ports.states().put(port, found);
      if (!now.sameAs(found)) {
        reasonsAgainstReuse.stateDiffers(port, found, now);
      }
    }
    return ports;
  }

  private List<Dependency> allClasses() {
    List<Dependency> all = new ArrayList<>();
    Set<String> directories = new HashSet<>(resolved.inputs().keyedByUse());
    for (String top : resolved.inputs().keyedByUse()) {
      for (Entry entry : resolved.inputs().staged().atOrBelow(top)) {
        all.add(new FileDependency.PathState(entry.path()));
        RelativePaths.addWithAncestors(entry.nearestDirectory(), directories);
      }
    }
    for (String directory : directories) {
      if (resolved.inputs().isKeyedByUse(directory)) {
        all.add(new FileDependency.PathState(directory).listing());
      }
    }
    return all;
  }

  /** Where the kernel's view falls short, the observer still knows the programs and libraries. */
  private List<Dependency> toolsIn(Ledger ledger) {
    List<Dependency> all = new ArrayList<>();
    for (Path loaded : ledger.loaded()) {
      String name = resolved.layout().portableName(loaded);
      if (isOutside(loaded)
          && Files.isRegularFile(loaded)
          && !keys.fingerprint().tools().containsKey(name)) {
        all.add(new ToolDependency.ToolContent(name));
      }
    }
    for (Path place : ledger.passedOver()) {
      if (isOutside(place)) {
        all.add(new ToolDependency.ToolPresence(resolved.layout().portableName(place)));
      }
    }
    return all;
  }

  /** Notes the inputs and tools that somebody else changed while the step ran. */
  public void findChanges(RunRecord.Builder record, OwnWrites ownWrites, Reporter reporter)
      throws IOException {
    ObservedState state = record.state();
    ReasonCollector reasonsAgainstReuse = record.changedMeanwhile();

    boolean readsSources =
        resolved.placement().isInPlace() || resolved.placement().staging() == Staging.SYMLINK;
    for (TrackedFiles files :
        readsSources || !resolved.inputs().keyedByUse().isEmpty()
            ? List.of(resolved.inputs().mirrored(), resolved.inputs().external())
            : List.of(resolved.inputs().external())) {
      for (String name : files.touched(reporter)) {
        boolean counts =
            readsSources || Entry.isAbsolute(name) || resolved.inputs().isKeyedByUse(name);
        if (counts && !ownWrites.include(name)) {
          reasonsAgainstReuse.add(Reason.Kind.INPUT_CHANGED, name);
        }
      }
    }
    for (Map.Entry<String, String> tool :
        keys.world().host().digests(resolved.tools().onHost()).entrySet()) {
      if (!tool.getValue().equals(keys.fingerprint().tools().get(tool.getKey()))) {
        reasonsAgainstReuse.add(Reason.Kind.TOOL_CHANGED, tool.getKey());
      }
    }
    for (Set<String> group :
        List.of(
            state.byName(Dependency.Section.TOOL).keySet(),
            state.byName(Dependency.Section.PROBE).keySet(),
            keys.fingerprint().tools().keySet())) {
      for (String name : group) {
        Path path = resolved.layout().fromPortableName(name);
        boolean isNeighbour =
            resolved.layout().isMirrored(path) && resolved.declarations().isOutput(name);
        if (!isNeighbour
            && path.toFile().isFile()
            && (isNewer(FileStatus.of(path)) || isNewer(FileStatus.following(path)))) {
          reasonsAgainstReuse.add(Reason.Kind.TOOL_CHANGED, name);
        }
      }
    }
  }

  private boolean isNewer(@Nullable FileStatus status) {
    return status != null && status.changed() > startNanos;
  }

  /** Whether a file that the command used is keyed by nothing else. */
  private boolean isOutside(Path seen) {
    if (!sandbox.isHostPath(seen)) {
      return false;
    }
    if (!resolved.layout().isMirrored(seen)) {
      return true;
    }
    String name = resolved.layout().nameOf(seen);
    return resolved.inputs().staged().find(name) == null && !resolved.declarations().isOutput(name);
  }
}
