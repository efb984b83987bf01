package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.cache.LocalCache;
import dev.buildsandbox.core.env.Network;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.isolation.image.ImageStore;
import dev.buildsandbox.core.manifest.Recorder;
import dev.buildsandbox.core.ownership.OutputClaims;
import dev.buildsandbox.core.remote.RemoteAccess;
import dev.buildsandbox.core.remote.Remotes;
import dev.buildsandbox.core.run.BackgroundCommands;
import dev.buildsandbox.core.run.RunServices;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;

/**
 * What the steps of one build share. Thread-safe.
 *
 * @param index the digests of files outside the workspace
 */
public record BuildContext(
    SandboxHome home,
    Machine machine,
    LocalCache cache,
    DigestIndex index,
    ImageStore images,
    Remotes remotes,
    OutputClaims claims,
    Recorder recorder,
    BackgroundStoring storing,
    BackgroundTrimming trimming,
    BackgroundCommands background,
    long startMillis) {
  /** The set holds the warnings that this build has given already. */
  public static BuildContext open(
      Settings settings,
      Path workspace,
      Network network,
      RemoteAccess remoteAccess,
      OutputClaims claims,
      Set<String> told,
      long startMillis)
      throws IOException {
    SandboxHome home = SandboxHome.open(settings.path(Setting.HOME), workspace);
    DigestIndex index = new DigestIndex(home.root().resolve("index"));
    return new BuildContext(
        home,
        new Machine(home, settings.process()),
        new LocalCache(home.cache()),
        index,
        new ImageStore(home, index, network),
        new Remotes(remoteAccess, network, home, told),
        claims,
        new Recorder(),
        new BackgroundStoring(),
        new BackgroundTrimming(),
        new BackgroundCommands(),
        startMillis);
  }

  public boolean needsFinishing() {
    return !storing.isIdle()
        || trimming.wasStarted()
        || remotes.isConnected()
        || !background.isEmpty();
  }

  /** Stops what runs beside the build. Call it when the build ends. */
  public void finish() {
    background.stopAll();
    storing.finishAll();
    remotes.disconnect();
    trimming.await();
  }

  RunServices forRuns() {
    return new RunServices(home, machine, images, remotes, cache.blobs(), background, startMillis);
  }
}
