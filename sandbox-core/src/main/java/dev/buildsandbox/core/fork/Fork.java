package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.env.Rule;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.observed.ObservedOutputs;
import dev.buildsandbox.core.run.OutputPolicy;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Declarations;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.step.StepId;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * How a process is to be run and keyed, which whoever knows its starter works out.
 *
 * @param process as it is to run
 * @param keyedArguments what stands for its arguments in the key
 * @param unkeyed the files and directories that the starter has made for it, which count only as
 *     the key has them
 * @param companions the further processes of a {@link Team}, as they are to run. They have the same
 *     program and the same names of variables.
 */
public record Fork(
    StartedProcess process,
    List<String> keyedArguments,
    SortedMap<String, String> settings,
    List<Path> unkeyed,
    ForkedWork.Factory kind,
    Protocol protocol,
    List<StartedProcess> companions) {

  /** Makes one for a single process. */
  public Fork(
      StartedProcess process,
      List<String> keyedArguments,
      SortedMap<String, String> settings,
      List<Path> unkeyed,
      ForkedWork.Factory kind,
      Protocol protocol) {
    this(process, keyedArguments, settings, unkeyed, kind, protocol, List.of());
  }

  public ForkedWork toWork(Layout layout) {
    SortedMap<String, String> all = new TreeMap<>(settings);
    if (process.mergesStreams()) {
      all.put("streams", "merged");
    }
    return kind.create(new ForkedWork.Key(digestOf(keyedArguments, layout), all));
  }

  /** The flag tells whether the starter may do more with what the process prints than log it. */
  public Step toStep(StepId id, Layout layout, boolean printsResults, Passwords passwords) {
    return step(
        id,
        layout,
        new Invocation(
            process.executable().orElseThrow().toString(),
            process.arguments(),
            Directories.real(process.directory()),
            null,
            List.of(),
            printsResults),
        unkeyed,
        passwords.rules());
  }

  /** The tool caches are those that the user adds. */
  public static OutputPolicy policy(List<String> toolCaches) {
    return new ObservedOutputs(ObservedOutputs.Origin.OTHER_PLUGIN, toolCaches);
  }

  /** Hashes the texts, so that the digest is the same in every checkout. */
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

  public static Step step(
      StepId id, Layout layout, Invocation invocation, List<Path> unkeyed, List<Rule> concealed) {
    return new Step(
        id,
        layout,
        invocation,
        Declarations.NONE,
        new EnvironmentSpec(null, concealed),
        new Confinement(Set.of(), Set.of(), unkeyed, List.of(), List.of(), Map.of(), null));
  }
}
