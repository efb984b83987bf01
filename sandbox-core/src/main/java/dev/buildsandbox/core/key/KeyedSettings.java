package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.remote.RemoteSettings;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Program;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.step.Command;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Option;
import dev.buildsandbox.core.step.Output;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** The parts of a key that are neither the command, its files nor its variables. */
public final class KeyedSettings {
  private final SortedMap<String, String> settings = new TreeMap<>();
  private final Layout layout;

  private KeyedSettings(Layout layout) {
    this.layout = layout;
  }

  public static SortedMap<String, String> of(
      Action action,
      Placement placement,
      LogicalEnvironment environment,
      Settings settings,
      boolean watchesFiles) {
    KeyedSettings keyed = new KeyedSettings(action.layout());
    keyed.addCommand(action);
    if (placement instanceof Placement.Local local) {
      keyed.addPlacement(action, local);
    } else if (placement instanceof Placement.OnWorker worker) {
      RemoteSettings remote = worker.remote();
      keyed.settings.put("isolation", placement.label());
      keyed.settings.put("remote instance", remote.instance());
      remote.platform().forEach((name, value) -> keyed.settings.put("platform " + name, value));
    }
    keyed.addSecrets(environment);
    if (action.mode().isPortableInPlace()) {
      keyed.settings.put(OwnSetting.PER_RUN.key, PerRunVariables.of(settings).digest());
      // Root may do what others may not, and no call shows that. Its presence also keeps these keys
      // apart from those of results that lack the machine's facts.
      keyed.settings.put(OwnSetting.USER.key, MachineFact.isRoot() ? "root" : "ordinary");
    }
    if (!settings.flag(Setting.OBSERVE)) {
      keyed.settings.put("observe", "false");
    } else if (!settings.flag(Setting.OBSERVE_RUNTIMES)) {
      keyed.settings.put("observe", "not into runtimes");
    }
    if (watchesFiles) {
      // Keeps these keys apart from those of results that lack the host's files, or some uses of
      // them.
      keyed.settings.put(OwnSetting.FILES.key, "fully observed");
    }
    if (placement.image() != null) {
      // It decides which of the image's programs is the executable.
      keyed.settings.put(
          "image PATH",
          Digest.of(action.layout().portable(Value.of(environment.textOf("PATH"))).bytes())
              .abbreviated());
    }
    return keyed.settings;
  }

  public static Digest ofCommand(Action action, Program program) {
    Layout layout = action.layout();
    Command command = action.command();
    Path executable = program.path();
    Hasher hasher =
        new Hasher()
            .add(
                "executable",
                executable == null ? command.nameElsewhere() : layout.portableName(executable));
    for (String argument : action.mode().keyedArguments(command)) {
      hasher.add("argument", layout.portable(Value.of(argument)).octets());
    }
    return hasher.add("directory", layout.nameOf(command.workingDirectory())).finish();
  }

  private void addCommand(Action action) {
    List<String> outputs = new ArrayList<>();
    List<String> exclusive = new ArrayList<>();
    for (Output output : action.declarations().outputs()) {
      (output.exclusive() ? exclusive : outputs).add(output.text());
    }
    addList("outputs", outputs);
    addList("exclusiveOutputs", exclusive);
    for (Map.Entry<String, List<String>> own : action.mode().keyedSettings(layout).entrySet()) {
      addList(own.getKey(), own.getValue());
    }
    settings.put("successCodes", action.command().successCodes().toString());
    Path outputFile = action.command().outputFile();
    if (outputFile != null) {
      settings.put("outputFile", layout.nameOf(outputFile));
    }
  }

  /** A command signs, or does not, depending on whether it has the key. */
  private void addSecrets(LogicalEnvironment environment) {
    addList("secret", environment.secretPatterns());
    if (!environment.secretPatterns().isEmpty()) {
      // Keeps these keys apart from those of results that do not tell which secrets were set.
      settings.put("secrets", "keyed by presence");
    }
    for (Variable variable : environment.variables().values()) {
      if (variable.role() == Role.SECRET) {
        // CI services give a job from a fork the empty string.
        settings.put(
            "secret " + variable.name(), variable.value().octets().isEmpty() ? "empty" : "set");
      }
    }
  }

  private void addPlacement(Action action, Placement.Local placement) {
    Confinement confinement = action.confinement();
    settings.put(OwnSetting.PLATFORM.key, Platform.HERE.name() + " " + Platform.ARCHITECTURE);
    settings.put("isolation", placement.isEnforced() ? "enforced" : placement.label());
    settings.put("staging", Words.label(placement.staging()));
    settings.putAll(confinement.keyedSettings());
    addPaths("masked", confinement.masked());
    addPaths("devices", confinement.devices());

    if ((placement.isInPlace() && !action.mode().isPortableInPlace())
        || confinement.has(Option.KEEP_PATHS)) {
      settings.put(OwnSetting.WORKSPACE.key, layout.workspace().toString());
    }
    if (placement instanceof Placement.InImage image) {
      settings.put("image", image.digest().toString());
    }
  }

  private void addPaths(String name, List<Path> paths) {
    List<String> names = new ArrayList<>();
    for (Path path : paths) {
      names.add(layout.portableName(path));
    }
    addList(name, names);
  }

  /** Escaped, so that no two lists read alike. */
  private void addList(String name, Collection<String> items) {
    SortedSet<String> escaped = new TreeSet<>();
    for (String item : items) {
      escaped.add(item.replace("\\", "\\\\").replace(",", "\\,"));
    }
    if (!escaped.isEmpty()) {
      settings.put(name, String.join(", ", escaped));
    }
  }
}
