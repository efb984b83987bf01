package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.process.LauncherRequest;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Option;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * The command line that builds a namespace's view of the machine.
 *
 * @param nestsNoNamespaces whether this version can keep the command from making user namespaces
 */
record Bubblewrap(Path program, boolean nestsNoNamespaces) implements Launcher.Wrapper {
  /** An older version names this option when it refuses it. */
  static final String NO_NESTING = "--disable-userns";

  private static final int MAX_ARGUMENTS = 8900;

  @Override
  public List<String> wrap(Sandbox sandbox, NativeHelpers helpers, LauncherRequest request)
      throws IOException {
    request.set(LauncherRequest.Switch.FILTER_SYSTEM_CALLS, true);
    Confinement confinement = sandbox.confinement();
    List<String> line = new ArrayList<>();
    line.addAll(List.of(program.toString(), "--unshare-user", "--unshare-pid", "--unshare-ipc"));
    line.addAll(List.of("--unshare-uts", "--hostname", "localhost"));
    line.addAll(List.of("--as-pid-1", "--die-with-parent", "--cap-drop", "ALL"));
    line.addAll(List.of("--uid", confinement.idOf(Option.UID)));
    line.addAll(List.of("--gid", confinement.idOf(Option.GID)));
    if (nestsNoNamespaces) {
      line.add(NO_NESTING);
    }
    if (!sandbox.hasNetwork()) {
      line.add("--unshare-net");
    }
    line.addAll(new Mounts(sandbox, helpers, nestsNoNamespaces).arguments());
    line.addAll(
        List.of("--chdir", "/", sandbox.seenHelper(helpers, NativeHelpers.LAUNCHER).toString()));
    if (line.size() > MAX_ARGUMENTS) {
      throw new SandboxException(
          "too many separate paths must be made visible for bubblewrap, which takes 9,000 arguments. List their common directory under <tools>.");
    }
    return line;
  }
}
