package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.RelocatableRoots;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.replay.ObservedView;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.rules.HeldRoots;
import dev.buildsandbox.core.rules.RunEvidence;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.Ledger;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Reads what a step without declarations read and wrote, to find out what ties its result to this
 * checkout's path and to this run's variables.
 */
public final class RunTexts implements FileTrace.Visitor {

  private static final List<String> INSTALLED = List.of("/node_modules/", "/site-packages/");
  private static final Set<String> WAYS_IN =
      Set.of(RelocatableRoots.WORKSPACE, RelocatableRoots.ALIAS);

  private final Resolution resolved;
  private final Layout layout;
  private final ObservedView view;
  private final RunEvidence evidence;
  private final HeldRoots roots;
  private final String wayToRoot;
  private final boolean isFullyObserved;
  private final List<PathAccess> sources = new ArrayList<>();

  public RunTexts(
      Resolution resolved, World world, ObservedView view, PerRunVariables list, Ledger ledger) {
    this.resolved = resolved;
    this.layout = resolved.layout();
    this.view = view;
    this.isFullyObserved = ledger.usage().isComplete();
    this.wayToRoot = "../".repeat(layout.workspace().getNameCount());
    this.evidence = new RunEvidence(list, resolved.environment(), ledger);
    this.roots = new HeldRoots(world.roots());
  }

  @Override
  public void visit(PathAccess use) {
    if (use.wasReadOrRun()
        && !view.isOurs(use.path())
        && !KnownTool.Paths.SCRIBBLES.occurIn(use.path().toString())
        && !isLibraryOfTests(use.path())
        && !KnownTool.Paths.SERVICE_DETECTORS.occurIn(use.path().toString())) {
      sources.add(use);
    }
  }

  /** The state is that of all that the run found. */
  public Set<Dependency> dependencies(
      FileTrace trace, ObservedState found, List<Entry> outputs, Path log) throws IOException {
    evidence.inSource(
        "the command line",
        true,
        Value.of(String.join(" ", resolved.command().arguments())).octets());
    for (Variable variable : resolved.environment().variables().values()) {
      if (variable.role() == Role.KEYED && variable.value().octets().matches("\\w+")) {
        evidence.inSource("the value of " + variable.name(), false, variable.value().octets());
      }
    }
    // A link or a file that names this checkout would lead here from any other.
    for (Map.Entry<Dependency, State> state : found.states().entrySet()) {
      if (state.getKey() instanceof Dependency.PathState) {
        roots.inText(state.getValue().text(), WAYS_IN::contains);
      }
    }
    Workers.forEach(
        sources,
        use -> {
          try {
            readSource(use);
          } catch (IOException e) {
            // Another step may tidy a tool's cache meanwhile.
            evidence.keyAll("", "a file that it read could not be searched");
            roots.keepHere();
          }
        });
    if (trace.copies().isPresent()) {
      new FileText(
              HeldRoots.OVERLAP,
              text -> {
                evidence.inSource("a file that it changed", false, text);
                roots.inText(text, WAYS_IN::contains);
              })
          .read(trace.copies().get());
    }
    Workers.forEach(outputs, this::readOutput);
    Set<String> listed = new HashSet<>();
    new FileText(
            HeldRoots.OVERLAP,
            text -> {
              evidence.inOutput("its log", listed, text);
              roots.inText(text, root -> resolved.mode().printsResults());
            })
        .read(log);
    Set<Dependency> all = new TreeSet<>(evidence.dependencies());
    all.addAll(roots.found());
    return all;
  }

  public SortedMap<String, String> keyedBecause() {
    return evidence.keyedBecause();
  }

  private void readSource(PathAccess use) throws IOException {
    Path file = use.path();
    if (!Files.isRegularFile(file) || !Files.isReadable(file) || !RawPaths.isText(file)) {
      return;
    }
    String head = Octets.startOf(file, 4096);
    boolean isProgram = head.startsWith("\177ELF");
    boolean isGo = isProgram && head.contains("\4\0\0\0Go\0\0");
    // Plugins put a tool such as node into the checkout.
    boolean isProjects =
        layout.isMirrored(file)
            && !isInstalled(file)
            && !(isProgram && KnownTool.isKnown(file.toString()));
    // These ask by name, which is seen, or leave the asking to a script.
    boolean isOpaque =
        isProgram
            ? !isGo && isSystems(file)
            : (head.startsWith("PK\3\4") || file.endsWith("lib/modules"))
                && !evidence.mayHaveCopied();
    if (isOpaque && !isProjects) {
      return;
    }
    String name = resolved.secrets().mask(layout.nameOf(file));
    boolean wasFound = use.wasRead() && !use.isInScratchSpace() && !view.ignores(file);
    new FileText(
            HeldRoots.OVERLAP,
            text -> {
              if (isGo) {
                evidence.inGoProgram(name, text);
              } else {
                evidence.inSource(name, isProjects, text);
              }
              if (wasFound) {
                roots.inText(text, WAYS_IN::contains);
              }
            })
        .read(file);
  }

  private void readOutput(Entry output) throws IOException {
    Path file = layout.workspace().resolve(output.path());
    String name = resolved.secrets().mask(output.path());
    Set<String> listed = new HashSet<>();
    // In what others wrote, the checkout's name occurs only by chance.
    boolean isOthers = isInstalled(file) && !Directories.nameOf(file).startsWith(".");
    Consumer<String> reader =
        text -> {
          evidence.inOutput(name, listed, text);
          roots.inText(text, root -> !(isOthers && root.equals(RelocatableRoots.NAME)));
          if (!isOthers
              && text.contains(wayToRoot)
              && Stream.of("usr/", "opt/", "home/", "nix/", "var/")
                  .anyMatch(top -> text.contains(wayToRoot + top))) {
            roots.keepHere();
          }
        };
    reader.accept(Value.of(output.path() + " " + output.link()).octets());
    if (output.isFile()) {
      new FileText(HeldRoots.OVERLAP, reader).read(file);
    }
  }

  /**
   * Unpacking the JDK and all libraries would take seconds, and the agent sees what they ask for by
   * name.
   */
  private boolean isLibraryOfTests(Path file) {
    Path jdk = resolved.program().jdk();
    return jdk != null
        && view.testFiles().jvm().runsTests()
        && (file.startsWith(jdk) || (isFullyObserved && view.testFiles().isLibrary(file)));
  }

  private boolean isInstalled(Path file) {
    String name = "/" + layout.nameOf(file);
    return INSTALLED.stream().anyMatch(name::contains);
  }

  private static boolean isSystems(Path program) {
    return Stream.of(
                "/usr/bin",
                "/usr/sbin",
                "/usr/lib",
                "/usr/lib64",
                "/usr/libexec",
                "/bin",
                "/lib",
                "/lib64")
            .anyMatch(program::startsWith)
        || KnownTool.isKnown(program.toString());
  }
}
