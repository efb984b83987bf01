package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Table;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.Exemptions;
import dev.buildsandbox.core.engine.Plan;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.manifest.ActionDescription;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The differences between an action here and its manifest from elsewhere that change the key. */
public final class ManifestComparison {
  private static final String NONE = "(none)";

  private final Plan plan;
  private final Manifest other;
  private final Table table = new Table().add("WHAT", "THERE", "HERE");

  ManifestComparison(Plan plan, Manifest other) {
    this.plan = plan;
    this.other = other;
  }

  /** It is typed on the command line, so a relative path starts where Maven did. */
  public static Path fileIn(Settings settings) {
    Path typed = Path.of(settings.expandHome(settings.text(Setting.AGAINST))).toAbsolutePath();
    return Files.exists(typed) ? typed : settings.path(Setting.AGAINST);
  }

  List<String> lines() throws IOException {
    Manifest.Definition there = other.definition();
    if (there == null) {
      throw new SandboxException(
          "the other manifest is of a run that was "
              + Words.label(other.outcome())
              + " before its inputs were known. Use one of a run that got further.");
    }
    ActionDescription manifests = plan.description();
    SortedSet<String> tools = new TreeSet<>(other.effects().tools().keySet());
    tools.removeAll(other.effects().files().keySet());
    World world = plan.keys().world();
    ObservedState state =
        world
            .stateOf(Dependency.Section.TOOL, tools)
            .addAll(world.stateOf(Dependency.Section.FILE, other.effects().files().keySet()));
    Manifest.Definition here = manifests.definition("", state.byName(Dependency.Section.FILE));
    compare("argument ", numbered(there.command()), numbered(here.command()));
    compare(
        "",
        Map.of("working directory", there.workingDirectory()),
        Map.of("working directory", here.workingDirectory()));
    compare("setting ", there.settings(), here.settings());
    Manifest.Effects effects =
        manifests.effects(
            null,
            null,
            VariableUsage.unobserved("not run"),
            state,
            List.of(),
            new TreeSet<>(),
            other.effects().coverage(),
            new Exemptions(
                new TreeMap<>(
                    keyed(other.effects()).values().stream()
                        .collect(
                            Collectors.toMap(
                                Manifest.VariableUse::name, Manifest.VariableUse::keyedBecause))),
                Optional.empty(),
                new TreeSet<>()));
    compareVariables(keyed(other.effects()), keyed(effects));
    compare("input ", described(there.inputs()), described(here.inputs()));
    compare("tool ", other.effects().tools(), effects.tools());
    compare("file ", otherFiles(other.effects()), otherFiles(effects));
    List<String> lines = table.lines();
    return lines.size() == 1 ? List.of() : lines;
  }

  /** Those that are not told of as inputs or tools already. */
  private static Map<String, String> otherFiles(Manifest.Effects effects) {
    Map<String, String> files = new HashMap<>(effects.files());
    files.keySet().removeAll(effects.tools().keySet());
    files
        .entrySet()
        .removeIf(
            file ->
                file.getValue().equals(FileState.ABSENT.text())
                    || (FileStates.isInWorkspace(file.getKey())
                        && FileState.parse(file.getValue()).isFile()));
    return files;
  }

  private void compareVariables(
      Map<String, Manifest.VariableUse> there, Map<String, Manifest.VariableUse> here) {
    for (String name : union(there, here)) {
      Manifest.VariableUse theirs = there.get(name);
      Manifest.VariableUse ours = here.get(name);
      if (theirs == null
          || ours == null
          || (theirs.consumed() && !Objects.equals(theirs.digest(), ours.digest()))) {
        boolean byValue =
            (theirs == null || theirs.value() != null) && (ours == null || ours.value() != null);
        table.add("variable " + name, shown(theirs, byValue), shown(ours, byValue));
      }
    }
  }

  private static String shown(Manifest.@Nullable VariableUse variable, boolean byValue) {
    return variable == null
        ? NONE
        : byValue ? "'" + variable.value() + "'" : shortened(String.valueOf(variable.digest()));
  }

  private void compare(String kind, Map<String, String> there, Map<String, String> here) {
    for (String name : union(there, here)) {
      if (!Objects.equals(there.get(name), here.get(name))) {
        table.add(
            kind + name,
            shortened(there.getOrDefault(name, NONE)),
            shortened(here.getOrDefault(name, NONE)));
      }
    }
  }

  private static String shortened(String text) {
    return text.replaceFirst("(sha256:\\p{XDigit}{12})\\p{XDigit}{52}", "$1");
  }

  private static SortedSet<String> union(Map<String, ?> one, Map<String, ?> another) {
    SortedSet<String> names = new TreeSet<>(one.keySet());
    names.addAll(another.keySet());
    return names;
  }

  private static Map<String, Manifest.VariableUse> keyed(Manifest.Effects effects) {
    return effects.environment().stream()
        .filter(Manifest.VariableUse::counts)
        .collect(Collectors.toMap(Manifest.VariableUse::name, variable -> variable, (a, b) -> a));
  }

  private static Map<String, String> numbered(List<String> words) {
    return IntStream.range(0, words.size())
        .boxed()
        .collect(Collectors.toMap(String::valueOf, words::get));
  }

  private static Map<String, String> described(List<Entry> inputs) {
    return inputs.stream()
        .collect(
            Collectors.toMap(
                Entry::path,
                input ->
                    (input.kind() == Entry.Kind.DIRECTORY ? "directory" : input.digest().toString())
                        + (input.executable() ? " executable" : "")
                        + (input.link().isEmpty() ? "" : " -> " + input.link()),
                (a, b) -> a));
  }
}
