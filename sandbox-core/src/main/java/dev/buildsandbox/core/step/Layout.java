package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.RelativePaths;
import java.io.File;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Where a module's files are. All paths are absolute, and the workspace's is free of links.
 *
 * @param workspaceAlias the workspace as the build spells it, perhaps through a link
 * @param isBuildDirectory recognises the build directory of any module
 * @param holdsModule recognises the directory of any module, and those above one
 * @param credentials the build tool's own files that hold passwords
 * @param jdk null unless the step's keys are to fit the same JDK at another path
 */
public record Layout(
    Path workspace,
    Path workspaceAlias,
    Path module,
    Path buildDirectory,
    Path localRepository,
    Predicate<Path> isBuildDirectory,
    Predicate<Path> holdsModule,
    List<Path> credentials,
    @Nullable Path jdk) {
  public static final String STATE = ".sandbox";
  public static final String MANIFESTS = "sandbox";
  public static final String REPORT = "sandbox-report";
  private static final String REPOSITORY = "${localRepository}";
  private static final String JDK = "${jdk}";

  public Layout withJdk(Path home) {
    return new Layout(
        workspace,
        workspaceAlias,
        module,
        buildDirectory,
        localRepository,
        isBuildDirectory,
        holdsModule,
        credentials,
        home);
  }

  /** A path as a user types it: relative to the module or absolute, with either kind of slash. */
  public Path resolve(String typed) {
    try {
      Path path =
          module.resolve(Locales.requireDecoded(typed).strip().replace('\\', '/')).normalize();
      return path.startsWith(workspaceAlias) && !path.startsWith(workspace)
          ? workspace.resolve(workspaceAlias.relativize(path))
          : path;
    } catch (InvalidPathException e) {
      throw Locales.unusable(typed);
    }
  }

  /** Whether the sandbox mirrors the path. A local repository inside the checkout stays put. */
  public boolean isMirrored(Path path) {
    return RelativePaths.isAtOrBelow(path, workspace)
        && !(RelativePaths.isAtOrBelow(path, localRepository)
            && localRepository.startsWith(workspace));
  }

  /** Whether every machine that builds the project has the path, somewhere. */
  public boolean isPortable(Path path) {
    return path.startsWith(workspace) || path.startsWith(localRepository);
  }

  /** Relative to the workspace if inside it, and otherwise absolute. */
  public String nameOf(Path path) {
    return isMirrored(path)
        ? RelativePaths.below(workspace, path)
        : RelativePaths.withSlashes(path);
  }

  /** The path of a workspace file as this module's POM would give it. */
  public String typed(String name) {
    String relative = RelativePaths.withSlashes(module.relativize(workspace.resolve(name)));
    return relative.isEmpty() ? "." : relative;
  }

  /** A name for the path that is the same in every checkout and for any local repository. */
  public String portableName(Path path) {
    if (!isMirrored(path) && path.startsWith(localRepository)) {
      return REPOSITORY + "/" + RelativePaths.withSlashes(localRepository.relativize(path));
    }
    if (jdk != null && RelativePaths.isAtOrBelow(path, jdk)) {
      return JDK + "/" + (path.equals(jdk) ? "." : RelativePaths.withSlashes(jdk.relativize(path)));
    }
    String name = nameOf(path);
    return name.startsWith("$") ? "./" + name : name;
  }

  public Path fromPortableName(String name) {
    if (jdk != null && name.startsWith(JDK + "/")) {
      return jdk.resolve(name.substring(JDK.length() + 1));
    }

    return name.startsWith(REPOSITORY + "/")
        ? localRepository.resolve(name.substring(REPOSITORY.length() + 1))
        : workspace.resolve(name);
  }

  /** The argument, with the workspace's own path in place of any link to it. */
  public String withoutLinks(String argument) {
    return Platform.HERE.isUnix()
        ? EmbeddedPaths.resolveLinksInto(argument, workspace, localRepository)
        : argument;
  }

  /** The value for a command that sees the workspace at another path. */
  public Value relocate(Value value, Path root) {
    return replaceRoots(
        value, Value.of(root.toString()).octets(), Value.of(localRepository.toString()).octets());
  }

  /** The value for a key. The tokens hold a NUL, so no typed text can be taken for one. */
  public Value portable(Value value) {
    return replaceRoots(value, "\0workspace", "\0repository");
  }

  /** The value for a reader, with the workspace's paths relative to its root. */
  public String display(Value value) {
    return portable(value)
        .text()
        .replace("\0workspace" + File.separator, "")
        .replace("\0workspace", ".")
        .replace("\0repository", REPOSITORY);
  }

  public boolean isInBuildDirectory(String name) {
    // Asked several times for each output, so the usual case builds no path.
    String root = workspace.toString();
    String build = buildDirectory.toString();
    boolean isBelowRoot = build.startsWith(root) && build.startsWith("/", root.length());
    return isBelowRoot
        ? RelativePaths.isAtOrBelow(name, build.substring(root.length() + 1))
        : workspace.resolve(name).startsWith(buildDirectory);
  }

  /** Whether the name lies in what git or this plugin keeps for itself. */
  public boolean isReserved(String name) {
    return isState(name) || RelativePaths.isAtOrBelow(name, ".git");
  }

  /** Whether it lies in what this plugin keeps. */
  public boolean isState(String name) {
    return RelativePaths.isAtOrBelow(name, STATE)
        || (name.contains(MANIFESTS)
            && workspace.resolve(name).startsWith(buildDirectory.resolve(MANIFESTS)));
  }

  /** Records about outputs in the build directory go when it does; others outlive it. */
  public Path stateDirectory(boolean forBuildDirectory) {
    return forBuildDirectory
        ? buildDirectory.resolve(MANIFESTS).resolve(".state")
        : workspace.resolve(STATE);
  }

  /** The replacements have one character for each byte. */
  public Value replaceRoots(Value value, String forWorkspace, String forRepository) {
    Map<String, String> roots = new HashMap<>();
    roots.put(Value.of(localRepository.toString()).octets(), forRepository);
    roots.put(Value.of(workspaceAlias.toString()).octets(), forWorkspace);
    roots.put(Value.of(workspace.toString()).octets(), forWorkspace);
    String octets = value.octets();
    if (octets.contains("/..")) {
      octets =
          EmbeddedPaths.resolveWaysOut(
              EmbeddedPaths.resolveWaysOut(octets, workspace), workspaceAlias);
    }
    return new Value(EmbeddedPaths.replace(octets, roots));
  }
}
