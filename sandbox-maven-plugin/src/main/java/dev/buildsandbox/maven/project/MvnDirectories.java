package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.SettingSources;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.apache.maven.execution.MavenSession;
import org.jspecify.annotations.Nullable;

/**
 * The directories whose {@code .mvn} gives a module its settings.
 *
 * @param root the same directory wherever in the project Maven was started
 * @param inForce the root, and the directory whose {@code .mvn} Maven used; the inner one is first
 */
record MvnDirectories(Path root, List<Path> inForce) {
  static MvnDirectories of(MavenSession session, Path workspace, Path module) {
    Path root = hasMvn(workspace) ? workspace : requireNonNullElse(nearest(module), workspace);
    File mavens = session.getRequest().getMultiModuleProjectDirectory();
    Path used = mavens == null ? root : BuildModule.absolute(mavens);
    if (used.equals(root)
        || !hasMvn(used)
        || Directories.real(used).equals(Directories.real(root))) {
      return new MvnDirectories(root, List.of(root));
    }
    return new MvnDirectories(
        root,
        Directories.real(root).startsWith(Directories.real(used))
            ? List.of(root, used)
            : List.of(used, root));
  }

  /** The settings in the module's own {@code .mvn}, if Maven was started above that. */
  List<Path> ignoredFiles(Path module) {
    Path own = nearest(module);
    return own == null
            || inForce.stream().map(Directories::real).toList().contains(Directories.real(own))
        ? List.of()
        : SettingSources.filesOf(own);
  }

  private static @Nullable Path nearest(Path module) {
    Path directory = module;
    while (directory != null && !hasMvn(directory)) {
      directory = directory.getParent();
    }
    return directory;
  }

  private static boolean hasMvn(Path directory) {
    return Files.isDirectory(directory.resolve(".mvn"));
  }
}
