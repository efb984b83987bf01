package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.base.DiskUsage;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.Table;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.engine.BuildContext;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.remote.RemoteExecutor;
import dev.buildsandbox.core.remote.RemoteSettings;
import dev.buildsandbox.core.remote.RemoteStore;
import dev.buildsandbox.core.step.Level;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Says what works on this machine, and how to get the rest. */
public final class Doctor {

  private final Settings settings;
  private final BuildContext host;

  public Doctor(Settings settings, BuildContext host) {
    this.settings = settings;
    this.host = host;
  }

  public List<String> machine() throws IOException {
    Machine machine = host.machine();
    machine.forget();
    Table table = new Table();
    Level automatic = null;
    for (Level level : Level.values()) {
      Optional<String> problem = machine.isolation(level).problem();
      if (automatic == null && problem.isEmpty() && level.isAutomatic()) {
        automatic = level;
      }
      add(
          table,
          Words.label(level),
          problem,
          level == automatic ? "works, and auto takes it" : "works",
          machine.isolation(level).fix());
      for (String lack :
          problem.isEmpty() ? machine.isolation(level).shortcomings() : List.<String>of()) {
        table.add("", "but " + lack);
      }
    }
    add(
        table,
        "observer",
        machine.problemWithObserver(),
        "works",
        "Every variable that a step can see will count as read. " + machine.fixForObserver());
    add(
        table,
        "files",
        machine.problemWithTracer(),
        "works: every path that a command uses is observed",
        "Outside the workspace, only changes to programs and <tools> will be noticed, and steps without declarations always run. "
            + machine.fixForTracer());
    return table.lines();
  }

  /** Only those that were given, so that they and the rest of the output stand out. */
  public List<String> settingsInForce() {
    Table table = new Table();
    for (Setting setting : Setting.values()) {
      if (settings.isSet(setting)) {
        // A URL may hold a login.
        String value =
            settings
                .text(setting)
                .replaceFirst("//.*@", "//***@")
                .replaceFirst("(//.*?\\?).*", "$1***");
        table.add(setting.key(), value.isEmpty() ? "-" : value, settings.origin(setting));
      }
    }
    settings.originsOfNamed().forEach((key, origin) -> table.add(key, "(not shown)", origin));
    List<String> lines = new ArrayList<>(table.lines());
    lines.add("  Every setting that is not listed has its default.");
    return lines;
  }

  /** Asks each server for an entry that it cannot have. */
  public List<String> remotes() {
    RemoteSettings remote = RemoteSettings.of(settings);
    if (remote == null) {
      return List.of("  none is set; see sandbox.remote.cache");
    }
    Table table = new Table();
    table.add(
        "cache",
        String.valueOf(remote.cache()),
        tryOut(remote.cache(), remote)
            + (remote.upload() ? "; results are uploaded" : "; it is only read"));
    if (remote.executor() != null) {
      table.add("executor", remote.executor().toString(), tryOut(remote.executor(), remote));
    }
    host.finish();
    return table.lines();
  }

  private String tryOut(URI server, RemoteSettings remote) {
    if (!host.remotes().isUsable(server)) {
      return "not tried, because the build is offline or has given up on it";
    }
    host.remotes().askAgain(server);
    try {
      RemoteStore store = host.remotes().connect(server, remote);
      store.readEntry(new Hasher().add("doctor").finish());
      if (server.equals(remote.executor())) {
        ((RemoteExecutor) store).requireExecution();
      }
      return "works";
    } catch (IOException e) {
      return host.remotes().describe(e, remote);
    }
  }

  public List<String> storage() throws IOException {
    SandboxHome home = host.home();
    Table table =
        new Table()
            .add(
                "home",
                home.problem().isEmpty()
                    ? home.root().toString()
                    : "cannot be used: "
                        + home.problem().get()
                        + ". Set sandbox.home to a writable directory.");
    table
        .add("cache", Words.size(DiskUsage.of(home.cache())))
        .add("sandboxes", Words.size(DiskUsage.of(home.sandboxes())))
        .add("images", Words.size(DiskUsage.of(home.images())))
        .add("in all, on disk", Words.size(DiskUsage.of(home)));
    return table.add("limit", Words.size(settings.quantity(Setting.CACHE_MAX_SIZE))).lines();
  }

  private static void add(
      Table table, String name, Optional<String> problem, String ifWorking, String fix) {
    table.add(name, problem.isEmpty() ? ifWorking : "does not work: " + problem.get());
    if (problem.isPresent()) {
      table.add("", fix);
    }
  }
}
