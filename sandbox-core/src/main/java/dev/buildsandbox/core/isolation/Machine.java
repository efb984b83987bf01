package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.base.JavaReleases;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.step.Level;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What works on this machine: the levels of isolation, and the two kinds of observation.
 * Thread-safe.
 */
public final class Machine {
  private final Launcher launcher;
  private final List<Isolation> isolations;

  public Machine(SandboxHome home, Map<String, Value> process) throws IOException {
    Path bubblewrap =
        SearchPath.find("bwrap", SearchPath.directories(SearchPath.of(process), home.root()));
    this.launcher = new Launcher(home, bubblewrap);
    this.isolations =
        List.of(
            new NamespaceIsolation(launcher, bubblewrap),
            new LandlockIsolation(launcher),
            new SeatbeltIsolation(launcher, home, SearchPath.of(process)),
            new DirectoryIsolation(launcher),
            new NoIsolation(launcher));
  }

  public Isolation isolation(Level level) {
    for (Isolation isolation : isolations) {
      if (isolation.level() == level) {
        return isolation;
      }
    }
    throw new IllegalArgumentException("no isolation for " + level);
  }

  public boolean offers(Level level) throws IOException {
    return isolation(level).problem().isEmpty();
  }

  /** Why the variables that a command reads cannot be observed here. */
  public Optional<String> problemWithObserver() throws IOException {
    return launcher.problemWatching("OBSERVER", Set.of(Launch.Watch.VARIABLES));
  }

  /** Why the agent must stay out of this JDK. Only one that is newer than this release is tried. */
  public Optional<String> problemWithAgentIn(Path jdk) throws IOException {
    Path java = jdk.resolve("bin/java");
    FileStatus status = FileStatus.following(java);
    if (status == null || JavaReleases.isKnown(jdk) || problemWithObserver().isPresent()) {
      return Optional.empty();
    }
    return launcher
        .problemWith("AGENT " + java + " " + status.changed(), probe -> tryAgent(java, probe))
        .map(why -> "the plugin's self-test failed on the Java in " + jdk + " (" + why + ")");
  }

  private Optional<String> tryAgent(Path java, Probe probe) throws IOException {
    Optional<String> byName = probe.run(new AgentTrial(java, false), isolation(Level.DIRECTORY));
    return byName.isPresent()
        ? byName
        : probe.run(new AgentTrial(java, true), isolation(Level.DIRECTORY));
  }

  public String fixForObserver() throws IOException {
    return launcher.fix().orElse("It needs a Linux kernel with /proc mounted.");
  }

  /** Why the files that a command uses cannot be observed here. */
  public Optional<String> problemWithTracer() throws IOException {
    return launcher.problemWatching("TRACER", Set.of(Launch.Watch.FILES));
  }

  public String fixForTracer() throws IOException {
    return launcher
        .fix()
        .orElse(
            "It needs Linux 5.10, ptrace of a process's own children, and no other seccomp listener.");
  }

  /** Null where commands must be started without the launcher. */
  public @Nullable NativeHelpers usableHelpers() throws IOException {
    return launcher.usableHelpers();
  }

  public @Nullable Path usableLauncher() throws IOException {
    NativeHelpers helpers = usableHelpers();
    return helpers == null ? null : helpers.launcher();
  }

  /** Has everything probed again. */
  public void forget() throws IOException {
    launcher.forget();
  }
}
