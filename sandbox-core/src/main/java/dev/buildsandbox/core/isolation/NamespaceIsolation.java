package dev.buildsandbox.core.isolation;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Option;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The level namespace: bubblewrap gives the command a root, ids and a network of its own. */
final class NamespaceIsolation implements Isolation {
  private static final Set<Path> IDENTITY = Set.of(Path.of("/etc/passwd"), Path.of("/etc/group"));

  private final Launcher launcher;
  private final @Nullable Path bubblewrap;

  NamespaceIsolation(Launcher launcher, @Nullable Path bubblewrap) {
    this.launcher = launcher;
    this.bubblewrap = bubblewrap;
  }

  @Override
  public Level level() {
    return Level.NAMESPACE;
  }

  @Override
  public Optional<String> problem() throws IOException {
    Optional<String> problem = problemWithRecentBubblewrap();
    // Root could undo the read-only mounts from a namespace of its own.
    return problem.orElse("").contains(Bubblewrap.NO_NESTING)
            && !"root".equals(System.getProperty("user.name"))
        ? probe("NAMESPACE_WITH_OLD_BUBBLEWRAP", false)
        : problem;
  }

  @Override
  public String fix() throws IOException {
    return launcher
        .fix()
        .orElse(
            bubblewrap == null
                ? "Install bubblewrap: apt-get install bubblewrap."
                : "It needs bubblewrap, for root 0.8, and user namespaces. On Ubuntu 24.04: sysctl -w kernel.apparmor_restrict_unprivileged_userns=0."
                    + " In Docker: --security-opt seccomp=unconfined --security-opt apparmor=unconfined --security-opt systempaths=unconfined.");
  }

  @Override
  public List<String> shortcomings() throws IOException {
    return problemWithRecentBubblewrap().isPresent()
        ? List.of("bubblewrap before 0.8 lets a command create user namespaces")
        : List.of();
  }

  @Override
  public Launch launch(
      Sandbox sandbox, ProcessSpec command, Set<Launch.Watch> watched, Launch.Attachment attachment)
      throws IOException {
    return launcher.launch(
        sandbox,
        command,
        new Bubblewrap(requireNonNull(bubblewrap), problemWithRecentBubblewrap().isEmpty()),
        watched,
        attachment);
  }

  @Override
  public Path seenRoot(SandboxDirectory directory, Path workspace, Confinement confinement) {
    return confinement.has(Option.KEEP_PATHS) ? workspace : Mounts.WORK;
  }

  @Override
  public Path seenTemp(SandboxDirectory directory) {
    return Mounts.TEMP;
  }

  @Override
  public Path seenRun(SandboxDirectory directory) {
    return Mounts.RUN;
  }

  @Override
  public Path seenHelpers(NativeHelpers helpers) {
    return Mounts.HELPERS;
  }

  @Override
  public boolean replaces(Sandbox sandbox, Path path) {
    return sandbox.image() != null
        || path.startsWith("/dev")
        || path.startsWith("/tmp")
        || path.startsWith(sandbox.seenRoot())
        || IDENTITY.contains(path);
  }

  private Optional<String> problemWithRecentBubblewrap() throws IOException {
    return probe("NAMESPACE", true);
  }

  private Optional<String> probe(String feature, boolean isRecent) throws IOException {
    return launcher.problemWith(
        feature,
        probe ->
            bubblewrap == null
                ? Optional.of("bwrap is not on the PATH")
                : probe.run(this, new Bubblewrap(bubblewrap, isRecent), Set.of()));
  }
}
