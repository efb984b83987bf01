package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.trace.PathAccess.Kind.MISSING;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.MachineDependency;
import dev.buildsandbox.core.key.RelocatableRoots;
import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.PathNames;
import dev.buildsandbox.core.recording.RuleContext;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.io.Reader;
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
public final class AboveTheCheckout implements Inference {
  private static final Set<String> SYSTEM =
      Set.of(
          "bin", "dev", "etc", "home", "lib", "lib32", "lib64", "nix", "opt", "root", "run", "sbin",
          "snap", "tmp", "usr", "var");

  /** The only names that esbuild uses of a directory that it lists on its way up. */
  private static final List<String> SOUGHT_BY_ESBUILD =
      List.of(
          "package.json",
          "tsconfig.json",
          "jsconfig.json",
          "node_modules",
          ".pnp.cjs",
          ".pnp.js",
          ".pnp.data.json");

  @Override
  public String name() {
    return "above-the-checkout";
  }

  @Override
  public String unsoundIf() {
    return "A step uses a file beside or above its checkout, by a relative path that looks like a fixed one, such as `../../opt/data`.";
  }

  @Override
  public TracerOptions adjust(TracerOptions options) {
    return options.withResolver("esbuild");
  }

  @Override
  public Reader read(RuleContext context) {
    return new Surroundings(context);
  }

  private final class Surroundings implements Reader {
    private final RuleContext context;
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

    Surroundings(RuleContext context) {
      this.context = context;
      this.searched = context.world().searches().directories();
      this.resolved = context.resolved();
      this.workspace = resolved.layout().workspace();
      this.home = Directories.real(workspace.resolve(resolved.environment().textOf("HOME")));
      this.names = context.names();
      StringJoiner text =
          new StringJoiner("\0", "", "\0").add(String.valueOf(resolved.program().path()));
      resolved.invocation().arguments().forEach(text::add);
      context
          .variables()
          .consumedAmong(resolved.environment().keyedNames())
          .forEach(name -> text.add(resolved.environment().textOf(name)));
      this.spelt = text.toString().replaceAll("[\0:\\s'\";]", "/");
    }

    @Override
    public void visit(PathAccess access) {
      Path path = access.path();
      if (path.startsWith(workspace)) {
        if (access.wasReachedByDotDot()) {
          found.add(MachineDependency.RootPath.of(RelocatableRoots.WORKSPACE));
        }
        if (access.kind() == MISSING && !access.lackedItsDirectory()) {
          missedNames.add(Directories.nameOf(path));
        }
      } else if (workspace.startsWith(path)) {
        addAncestor(access);
      } else if ((access.wasUsed() || access.wasListed())
          && !access.lackedItsDirectory()
          && isKeyed(access)) {
        if (access.kind() == MISSING && workspace.startsWith(Directories.parentOf(path))) {
          missedNames.add(Directories.nameOf(path));
          found.add(FileDependency.Above.atAnyLevel(Directories.nameOf(path)));
          if (access.wasReachedByDotDot()
              || path.getNameCount() > 1
              || workspace.getNameCount() == 1) {
            found.add(
                FileDependency.Above.atLevel(
                    levelOf(Directories.parentOf(path)), Directories.nameOf(path)));
          }
        } else if (access.wasReachedByDotDot()
            || path.getName(0).equals(workspace.getName(0))
            || !SYSTEM.contains(path.getName(0).toString())) {
          present.add(access);
        }
      }
    }

    @Override
    public void afterOutputs(RunRecord.Builder record) throws IOException {
      for (PathAccess access : present) {
        Path ancestor = access.path();
        while (!workspace.startsWith(ancestor)) {
          ancestor = Directories.parentOf(ancestor);
        }
        Path rest = ancestor.relativize(access.path());
        boolean wasSought =
            missedNames.contains(rest.getName(0).toString()) && !access.wasReachedByDotDot();
        for (String name :
            access.wasListed() ? List.of(rest.toString(), rest + "/") : List.of(rest.toString())) {
          if (wasSought) {
            found.add(FileDependency.Above.atAnyLevel(name));
          }
          boolean isKnown =
              isKnownPlace(ancestor.resolve(rest.getName(0)))
                  || searched.contains(access.path().getParent());
          if (access.wasReachedByDotDot() || (!isKnown && (!wasSought || levelOf(ancestor) == 1))) {
            found.add(FileDependency.Above.atLevel(levelOf(ancestor), name));
          }
        }
      }
      record.dependOn(context.world().stateOf(found));
      if (!present.isEmpty() || !found.isEmpty()) {
        context.rules().relyOn(AboveTheCheckout.this);
      }
    }

    private boolean isKeyed(PathAccess access) {
      String name = names.of(access);
      return name != null
          && name.startsWith("/")
          && resolved.secrets().search().inText(name).isEmpty();
    }

    private void addAncestor(PathAccess access) {
      if (access.wasListed() && access.wasUsedInFull()) {
        found.add(FileDependency.Above.atLevel(levelOf(access.path()), "./"));
      } else if (access.wasListed()) {
        for (String name : SOUGHT_BY_ESBUILD) {
          missedNames.add(name);
          found.add(FileDependency.Above.atAnyLevel(name));
        }
      }
    }

    /** Whether the command had a way to it that does not depend on the checkout's place. */
    private boolean isKnownPlace(Path top) {
      Path above = Directories.parentOf(top);
      return spelt.contains(top + "/")
          || (above.equals(home) && Directories.nameOf(top).startsWith("."))
          || ((above.equals(Path.of("/usr")) || above.equals(Path.of("/var")))
              && levelOf(above) > 1);
    }

    private int levelOf(Path ancestor) {
      return workspace.getNameCount() - ancestor.getNameCount();
    }
  }
}
