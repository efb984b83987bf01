package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.trace.PathAccess.Kind.MISSING;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.RelocatableRoots;
import dev.buildsandbox.core.recording.PathNames;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import dev.buildsandbox.core.trace.VariableUsage;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;

/**
 * Keys what a command used around its checkout by the way there from the checkout, so that another
 * checkout is judged by what lies around itself. Programs make paths absolute before they use them,
 * so it is seldom known which was meant, and the absolute path is keyed as well.
 */
public final class AboveTheCheckout implements FileTrace.Visitor {
  private static final Set<String> SYSTEM =
      Set.of(
          "bin", "dev", "etc", "home", "lib", "lib32", "lib64", "nix", "opt", "root", "run", "sbin",
          "snap", "tmp", "usr", "var");

  private final Path workspace;
  private final Path home;
  private final PathNames names;
  private final Resolution resolved;
  private final List<Path> searched;

  /** The command line and the variables that are keyed, which say where other things lie. */
  private final String spelt;

  private final Set<String> missedNames = new HashSet<>();
  private final Set<Dependency> found = new TreeSet<>();
  private final List<PathAccess> present = new ArrayList<>();

  public AboveTheCheckout(
      Resolution resolved, PathNames names, VariableUsage usage, List<Path> searched) {
    this.searched = searched;
    this.resolved = resolved;
    this.workspace = resolved.layout().workspace();
    this.home = Directories.real(workspace.resolve(resolved.environment().textOf("HOME")));
    this.names = names;
    StringJoiner text =
        new StringJoiner("\0", "", "\0").add(String.valueOf(resolved.program().path()));
    resolved.command().arguments().forEach(text::add);
    usage
        .consumedAmong(resolved.environment().keyedNames())
        .forEach(name -> text.add(resolved.environment().textOf(name)));
    this.spelt = text.toString().replaceAll("[\0:\\s'\";]", "/");
  }

  @Override
  public void visit(PathAccess use) {
    Path path = use.path();
    if (path.startsWith(workspace)) {
      if (use.wasReachedByDotDot()) {
        found.add(Dependency.RootPath.of(RelocatableRoots.WORKSPACE));
      }
      if (use.kind() == MISSING && !use.lackedItsDirectory()) {
        missedNames.add(Directories.nameOf(path));
      }
    } else if (workspace.startsWith(path)) {
      addAncestor(use);
    } else if ((use.wasUsed() || use.wasListed()) && !use.lackedItsDirectory() && isKeyed(use)) {
      if (use.kind() == MISSING && workspace.startsWith(Directories.parentOf(path))) {
        missedNames.add(Directories.nameOf(path));
        found.add(Dependency.Above.atAnyLevel(Directories.nameOf(path)));
        if (use.wasReachedByDotDot() || path.getNameCount() > 1 || workspace.getNameCount() == 1) {
          found.add(
              Dependency.Above.atLevel(
                  levelOf(Directories.parentOf(path)), Directories.nameOf(path)));
        }
      } else if (use.wasReachedByDotDot()
          || path.getName(0).equals(workspace.getName(0))
          || !SYSTEM.contains(path.getName(0).toString())) {
        present.add(use);
      }
    }
  }

  public Set<Dependency> dependencies() {
    for (PathAccess use : present) {
      Path ancestor = use.path();
      while (!workspace.startsWith(ancestor)) {
        ancestor = Directories.parentOf(ancestor);
      }
      Path rest = ancestor.relativize(use.path());
      boolean wasSought =
          missedNames.contains(rest.getName(0).toString()) && !use.wasReachedByDotDot();
      for (String name :
          use.wasListed() ? List.of(rest.toString(), rest + "/") : List.of(rest.toString())) {
        if (wasSought) {
          found.add(Dependency.Above.atAnyLevel(name));
        }
        boolean isKnown =
            isKnownPlace(ancestor.resolve(rest.getName(0)))
                || searched.contains(use.path().getParent());
        if (use.wasReachedByDotDot() || (!isKnown && (!wasSought || levelOf(ancestor) == 1))) {
          found.add(Dependency.Above.atLevel(levelOf(ancestor), name));
        }
      }
    }
    return found;
  }

  private boolean isKeyed(PathAccess use) {
    String name = names.of(use);
    return name != null
        && name.startsWith("/")
        && resolved.secrets().search().inText(name).isEmpty();
  }

  private void addAncestor(PathAccess use) {
    if (use.wasListed() && use.wasUsedInFull()) {
      found.add(Dependency.Above.atLevel(levelOf(use.path()), "./"));
    } else if (use.wasListed()) {
      for (String name : KnownTool.Paths.SOUGHT_ABOVE.all()) {
        missedNames.add(name);
        found.add(Dependency.Above.atAnyLevel(name));
      }
    }
  }

  /** Whether the command had a way to it that owes nothing to the checkout's place. */
  private boolean isKnownPlace(Path top) {
    Path above = Directories.parentOf(top);
    return spelt.contains(top + "/")
        || (above.equals(home) && Directories.nameOf(top).startsWith("."))
        || ((above.equals(Path.of("/usr")) || above.equals(Path.of("/var"))) && levelOf(above) > 1);
  }

  private int levelOf(Path ancestor) {
    return workspace.getNameCount() - ancestor.getNameCount();
  }
}
