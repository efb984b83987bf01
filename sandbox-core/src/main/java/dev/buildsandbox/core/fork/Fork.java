package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.env.Rule;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.step.ActionId;
import dev.buildsandbox.core.step.Command;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Declarations;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.TestJvm;
import dev.buildsandbox.core.step.Undeclared;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * How a process is to be run and keyed, which whoever knows its starter works out.
 *
 * @param process as it is to run
 * @param keyedArguments what stands for its arguments in the key
 * @param unkeyed the files and directories that the starter has made for it, which count only as
 *     the key has them
 */
public record Fork(
    StartedProcess process,
    List<String> keyedArguments,
    SortedMap<String, String> settings,
    List<Path> unkeyed,
    TestJvm testJvm,
    Protocol protocol) {

  public Undeclared.Forked mode(Layout layout, List<String> toolCaches, boolean printsResults) {
    SortedMap<String, String> all = new TreeMap<>(settings);
    if (process.mergesStreams()) {
      all.put("streams", "merged");
    }
    return new Undeclared.Forked(
        toolCaches, digestOf(keyedArguments, layout), all, printsResults, testJvm);
  }

  public Action toAction(ActionId id, Layout layout, Undeclared.Forked mode, Passwords passwords) {
    return action(
        id,
        layout,
        mode,
        command(process.executable().orElseThrow(), process.arguments(), process.directory()),
        unkeyed,
        passwords.rules());
  }

  /** The same in every checkout. */
  public static Digest digestOf(List<String> texts, Layout layout) {
    Hasher hasher = new Hasher();
    for (String text : texts) {
      hasher.add(
          "text",
          text.indexOf('/') < 0 || text.indexOf('\0') >= 0
              ? text
              : layout.portable(Value.of(text)).octets());
    }
    return hasher.finish();
  }

  /**
   * The build's settings, for a process with these variables. Those that the settings hide stay
   * hidden.
   */
  public static Settings settingsFor(Settings build, Map<String, Value> variables) {
    Map<String, Value> visible = new HashMap<>(variables);
    visible
        .keySet()
        .removeIf(name -> System.getenv(name) != null && !build.process().containsKey(name));
    return build.withVariables(visible);
  }

  static Command command(Path executable, List<String> arguments, Path directory) {
    return new Command(
        executable.toString(),
        arguments,
        Directories.real(directory),
        new TreeSet<>(Set.of(0)),
        0,
        null,
        null,
        List.of(),
        Command.Attendance.CAPTURED,
        false);
  }

  static Action action(
      ActionId id,
      Layout layout,
      Undeclared.Forked mode,
      Command command,
      List<Path> unkeyed,
      List<Rule> concealed) {
    return new Action(
        id,
        layout,
        command,
        mode,
        new Declarations(List.of(), List.of(), List.of(), List.of()),
        new EnvironmentSpec(null, concealed),
        new Confinement(Set.of(), Set.of(), unkeyed, List.of(), List.of(), Map.of(), null));
  }
}
