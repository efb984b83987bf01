package dev.buildsandbox.core.remote;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Network;
import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One build's connections. Each is opened when first needed, and left alone once it has failed. */
public final class Remotes {
  /** Starts the topic of a warning about a remote, so that the build's summary can find it. */
  public static final String GIVEN_UP = "gave up on the remote ";

  private static final String READ_ONLY = "stopped uploading to ";
  private static final long SILENCE_MINUTES = 3;

  private final RemoteAccess access;
  private final SandboxHome home;
  private final Network network;
  private final Set<String> told;
  private final Map<List<Object>, RemoteStore> open = new HashMap<>();

  /** The set holds the warnings that this build has given already. */
  public Remotes(RemoteAccess access, Network network, SandboxHome home, Set<String> told) {
    this.home = home;
    this.access = access;
    this.network = network;
    this.told = told;
  }

  public boolean isUsable(@Nullable URI server) {
    return server != null && !network.isOffline() && !told.contains(GIVEN_UP + server);
  }

  public synchronized RemoteStore connect(URI server, RemoteSettings settings) throws IOException {
    List<Object> key = List.of(server, settings);
    RemoteStore store = open.get(key);
    if (store == null) {
      long age = System.currentTimeMillis() - silenceOf(server).lastModified();
      if (age >= 0 && age < SILENCE_MINUTES * 60_000) {
        throw new RemoteFault(
            "did not answer "
                + Words.duration(age)
                + " ago, and is not asked for "
                + SILENCE_MINUTES
                + " minutes from then, except by sandbox:doctor");
      }
      store =
          access.connect(
              new Endpoint(
                  server,
                  settings.instance(),
                  settings.timeoutSeconds(),
                  login(settings),
                  settings.authority(),
                  network));
      open.put(key, store);
    }
    return store;
  }

  /** Warns once for each server. */
  public void report(URI server, RemoteSettings settings, IOException cause, Reporter reporter) {
    if (RemoteFault.is(cause, RemoteFault.Kind.SILENT)) {
      try {
        AtomicFiles.write(silenceOf(server).toPath(), out -> {});
      } catch (IOException e) {
        /* The next build waits for it again. */
      }
    }
    boolean stillWorks = RemoteFault.is(cause, RemoteFault.Kind.EVICTED);
    if (told.add((stillWorks ? "evicted at " : GIVEN_UP) + server)) {
      String outlook = stillWorks ? "The step runs again" : "This build goes on without it";
      reporter.warn("the remote %s %s. %s.".formatted(server, describe(cause, settings), outlook));
    }
  }

  public boolean takesUploads(URI server) {
    return isUsable(server) && !told.contains(READ_ONLY + server);
  }

  /** A server that refuses an upload, or is full, can still be read and still executes. */
  public void reportUpload(
      URI server, RemoteSettings settings, IOException cause, Reporter reporter) {
    if (RemoteFault.is(cause, RemoteFault.Kind.SILENT)) {
      report(server, settings, cause, reporter);
    } else if (told.add(READ_ONLY + server)) {
      reporter.warn(
          "the remote "
              + server
              + " "
              + describe(cause, settings)
              + ". This build uploads no more to it.");
    }
  }

  /** Lets the server be asked again, though it was silent a moment ago. */
  public void askAgain(URI server) {
    silenceOf(server).delete();
  }

  private File silenceOf(URI server) {
    return home.silentServers().resolve(Hasher.nameFor("server", server.toString())).toFile();
  }

  public String describe(IOException cause, RemoteSettings settings) {
    return login(settings)
        .mask(
            cause instanceof RemoteFault
                ? String.valueOf(cause.getMessage())
                : "could not be used: " + SandboxException.describe(cause))
        .replaceAll("\\p{Cntrl}", " ");
  }

  public synchronized boolean isConnected() {
    return !open.isEmpty();
  }

  public synchronized void disconnect() {
    for (RemoteStore store : open.values()) {
      try {
        store.close();
      } catch (IOException e) {
        /* Nothing more is wanted of it. */
      }
    }
    open.clear();
  }

  private Login login(RemoteSettings settings) {
    return settings.serverId().isEmpty() ? Login.NONE : access.login(settings.serverId());
  }
}
