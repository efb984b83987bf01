package dev.buildsandbox.core.recording;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.PathPattern;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.Declarations;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Staging;
import dev.buildsandbox.core.trace.PathAccess;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Says under which name a path that a command used goes into the key, if it does. */
public final class PathNames {

  private final Resolution resolved;
  private final Layout layout;
  private final Sandbox sandbox;
  private final FileStates files;
  private final List<Path> ours;

  /**
   * The plugin's directories and writable paths that hold the checkout. The checkout's own files
   * count wherever it lies.
   */
  private final List<Path> aroundWorkspace;

  private final Path realRepository;
  private final Set<Path> keyedAlready = new HashSet<>();

  PathNames(Resolution resolved, Sandbox sandbox, SandboxHome home, FileStates files) {
    this.files = files;
    this.resolved = resolved;
    this.layout = resolved.layout();
    this.sandbox = sandbox;
    this.ours =
        new ArrayList<>(List.of(home.sandboxes(), home.nativeHelpers(), sandbox.seenTemp()));
    for (Path writable : sandbox.confinement().writable()) {
      ours.add(Directories.real(writable));
    }
    this.aroundWorkspace = new ArrayList<>(ours);
    aroundWorkspace.removeIf(path -> !layout.workspace().startsWith(path));
    ours.removeAll(aroundWorkspace);
    this.realRepository = Directories.real(layout.localRepository());
    for (Path tool : resolved.tools().onHost()) {
      keyedAlready.addAll(List.of(tool, Directories.real(tool)));
    }
  }

  /** The path's name in the workspace, if the command saw it there or in the sandbox's mirror. */
  public @Nullable String inWorkspace(PathAccess access) {
    Path path = access.path();
    if (sandbox.level().isInPlace()) {
      return layout.isMirrored(path) ? layout.nameOf(path) : null;
    }
    return access.isInScratchSpace() && path.startsWith(sandbox.seenRoot())
        ? sandbox.seenRoot().relativize(path).toString()
        : null;
  }

  /** Whether it is scratch space, a download cache or the plugin's own. */
  public boolean isFreeToChange(PathAccess access) {
    return access.isInScratchSpace()
        || Sandbox.isBelowAny(access.path(), ours)
        || (Sandbox.isBelowAny(access.path(), aroundWorkspace)
            && !access.path().startsWith(layout.workspace()))
        || files.rules().isScratch(access);
  }

  /** Null if something else keys it, or nothing should. */
  public @Nullable String of(PathAccess access) {
    Path path = access.path();
    String inside = inWorkspace(access);
    if (inside != null && resolved.inputs().isKeyedByUse(inside)) {
      boolean isAlwaysStaged =
          !sandbox.level().isInPlace()
              && resolved.inputs().keyedByUse().contains(inside)
              && !access.wasListed();
      return isAlwaysStaged ? null : inside;
    }
    if (isWithOutputs(inside, path)
        || isFreeToChange(access)
        || keyedAlready.contains(path)
        || !sandbox.isHostPath(path)) {
      return null;
    }
    if (!RawPaths.isText(path)) {
      return RawPaths.escape(path);
    }
    if (layout.isMirrored(path)) {
      return ofWorkspace(access);
    }
    Path spelt = spelt(path);
    Entry input = resolved.inputs().external().snapshot().find(spelt.toString());
    return input != null || isOnTheWay(access) ? null : layout.portableName(spelt);
  }

  String portable(Path path) {
    return layout.portableName(layout.isMirrored(path) ? path : spelt(path));
  }

  private Path spelt(Path path) {
    return path.startsWith(realRepository)
        ? layout.localRepository().resolve(realRepository.relativize(path))
        : path;
  }

  /** Whether it is recorded with the outputs of a step that runs in place. */
  private boolean isWithOutputs(@Nullable String inside, Path path) {
    return inside != null
        && sandbox.level().isInPlace()
        && files.mayProduce(inside)
        && RawPaths.isText(path);
  }

  /** Null for a copy in the sandbox, which has none. */
  public @Nullable String ofAttributes(PathAccess access) {
    Path path = access.path();
    return isFreeToChange(access) || !sandbox.isHostPath(path)
        ? null
        : RawPaths.isText(path) ? layout.portableName(path) : RawPaths.escape(path);
  }

  private @Nullable String ofWorkspace(PathAccess access) {
    String name = layout.nameOf(access.path());
    if (!sandbox.level().isInPlace()
        && resolved.placement().staging() == Staging.COPY
        && !Sandbox.isBelowAny(access.path(), sandbox.visible())) {
      // Only a fixed path leads out of a copy, and it leads here from any checkout.
      return access.path().toString();
    }
    if (files.mayProduce(name)) {
      return null;
    }
    Declarations declarations = resolved.declarations();
    Entry input = resolved.inputs().staged().find(name);
    boolean covered =
        (input != null && !input.isDirectory())
            || (declarations.leadsToOutput(name) && !access.wasListed());
    return covered || isWhollyInput(access) || layout.isState(name) || isOnTheWay(access)
        ? null
        : layout.portableName(access.path());
  }

  private boolean isWhollyInput(PathAccess access) {
    for (PathPattern input : resolved.declarations().inputs()) {
      if (access.kind() == PathAccess.Kind.DIRECTORY
          && input.takesAll()
          && access.path().startsWith(input.base())) {
        return true;
      }
    }
    return false;
  }

  /** The directories above a checkout or a sandbox are there, whatever they are called. */
  private boolean isOnTheWay(PathAccess access) {
    Path path = access.path();
    return access.kind() == PathAccess.Kind.DIRECTORY
        && !(access.wasListed() && (access.wasUsedInFull() || !layout.workspace().startsWith(path)))
        && (layout.buildDirectory().startsWith(path)
            || layout.workspace().startsWith(path)
            || realRepository.startsWith(path)
            || (layout.jdk() != null && layout.jdk().startsWith(path))
            || sandbox.directory().base().startsWith(path)
            || sandbox.directory().temp().startsWith(path));
  }
}
