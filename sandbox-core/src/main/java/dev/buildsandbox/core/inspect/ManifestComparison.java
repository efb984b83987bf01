package dev.buildsandbox.core.inspect;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Table;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.cache.Exemptions;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.KeyComparison;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.key.VariableDependency;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.StepDescription;
import dev.buildsandbox.core.trace.VariableUsage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Makes a table of what differs between a step here and its manifest from elsewhere, as far as that
 * changes the key.
 */
public final class ManifestComparison implements KeyComparison {
  private static final String NONE = "(none)";

  /** The parts of a key, in the order of the table. */
  private enum Part {
    ARGUMENT,
    WORKING_DIRECTORY,
    SETTING,
    VARIABLE,
    INPUT,
    TOOL,
    FILE
  }

  /**
   * One of the two manifests. A key is made again from what it shows, so that both are compared in
   * the same form.
   */
  private record Side(Manifest.Definition definition, Manifest.Effects effects) {
    /** Without the names of all variables, only those count that the other run has read. */
    Fingerprint fingerprint(Side there) {
      SortedSet<String> names = new TreeSet<>(variables().keySet());
      if (!Fingerprint.keysNames(definition.settings())) {
        names.retainAll(there.state().byName(Dependency.Section.VARIABLE).keySet());
      }
      Digest command =
          new Hasher()
              .addEach("words", definition.command())
              .add("directory", definition.workingDirectory())
              .finish();
      return new Fingerprint(
          command, definition.settings(), Fingerprint.ofInputs(inputs()), effects.tools(), names);
    }

    /** The variables that were read, and the files that are not listed as inputs or tools. */
    ObservedState state() {
      ObservedState state = ObservedState.empty();
      for (Manifest.VariableUse variable : variables().values()) {
        if (variable.consumed()) {
          state
              .states()
              .put(
                  new VariableDependency.VariableValue(variable.name()),
                  new State.Token(String.valueOf(variable.digest())));
        }
      }
      effects
          .files()
          .forEach(
              (name, text) -> {
                FileState file = FileState.parse(text);
                boolean isToldElsewhere =
                    effects.tools().containsKey(name)
                        || (FileStates.isInWorkspace(name) && file.isFile());
                state
                    .states()
                    .put(
                        Dependency.parse(Dependency.Section.FILE, name),
                        isToldElsewhere ? FileState.ABSENT : file);
              });
      return state;
    }

    /** The inputs, with only what a manifest keeps of each. */
    List<Entry> inputs() {
      SortedMap<String, Entry> inputs = new TreeMap<>();
      for (Entry input : definition.inputs()) {
        inputs.putIfAbsent(
            input.path(),
            new Entry(
                input.path(),
                input.kind(),
                input.digest(),
                0,
                input.executable(),
                false,
                input.link(),
                0,
                0));
      }
      return List.copyOf(inputs.values());
    }

    /** The variables whose values count. */
    Map<String, Manifest.VariableUse> variables() {
      Map<String, Manifest.VariableUse> counted = new HashMap<>();
      for (Manifest.VariableUse variable : effects.environment()) {
        if (variable.counts()) {
          counted.putIfAbsent(variable.name(), variable);
        }
      }
      return counted;
    }

    String word(int index) {
      return index < definition.command().size() ? definition.command().get(index) : NONE;
    }
  }

  private final Side there;
  private final Side here;
  private final Map<Part, SortedMap<String, List<String>>> rows = new EnumMap<>(Part.class);

  private ManifestComparison(Side there, Side here) {
    this.there = there;
    this.here = here;
  }

  /**
   * The file that {@code sandbox.against} names. That is typed on the command line, so a relative
   * path starts where Maven did.
   */
  public static Path fileIn(Settings settings) {
    Path typed = Path.of(settings.expandHome(settings.text(Setting.AGAINST))).toAbsolutePath();
    return Files.exists(typed) ? typed : settings.path(Setting.AGAINST);
  }

  /** Empty if nothing that counts differs. */
  static List<String> lines(Manifest other, StepDescription description, World world)
      throws IOException {
    Manifest.Definition definition = other.definition();
    if (definition == null) {
      throw new SandboxException(
          "the other manifest is of a run that was "
              + Words.label(other.outcome())
              + " before its inputs were known. Use one of a run that got further.");
    }
    Side there = new Side(definition, other.effects());
    Side here = hereAfter(there, description, world);
    ManifestComparison comparison = new ManifestComparison(there, here);
    comparison.compare(there.fingerprint(there), here.fingerprint(there));
    comparison.compare(there.state(), here.state());
    comparison.compareInputs(there.inputs(), here.inputs());
    return comparison.table();
  }

  /** The manifest that this checkout would get from a run that used what the other one did. */
  private static Side hereAfter(Side there, StepDescription description, World world)
      throws IOException {
    Set<String> files = there.effects.files().keySet();
    SortedSet<String> tools = new TreeSet<>(there.effects.tools().keySet());
    tools.removeAll(files);
    ObservedState state =
        world
            .stateOf(Dependency.Section.TOOL, tools)
            .addAll(world.stateOf(Dependency.Section.FILE, files));
    SortedMap<String, String> evidence = new TreeMap<>();
    there.variables().forEach((name, variable) -> evidence.put(name, variable.keyedBecause()));
    return new Side(
        description.definition("", state.byName(Dependency.Section.FILE)),
        description.effects(
            null,
            null,
            VariableUsage.unobserved("not run"),
            state,
            List.of(),
            new TreeSet<>(),
            there.effects.coverage(),
            new Exemptions(evidence, Optional.empty(), new TreeSet<>(), new TreeMap<>())));
  }

  @Override
  public void commandDiffers() {
    int words = Math.max(there.definition.command().size(), here.definition.command().size());
    for (int i = 0; i < words; i++) {
      if (!there.word(i).equals(here.word(i))) {
        add(Part.ARGUMENT, Integer.toString(i), there.word(i), here.word(i));
      }
    }
    if (!there.definition.workingDirectory().equals(here.definition.workingDirectory())) {
      add(
          Part.WORKING_DIRECTORY,
          "",
          there.definition.workingDirectory(),
          here.definition.workingDirectory());
    }
  }

  @Override
  public void settingDiffers(String name, @Nullable String before, @Nullable String after) {
    add(Part.SETTING, name, before, after);
  }

  @Override
  public void toolDiffers(String name, @Nullable String before, @Nullable String after) {
    add(Part.TOOL, name, before, after);
  }

  @Override
  public void variableAdded(String name) {
    addVariable(name);
  }

  @Override
  public void variableRemoved(String name) {
    addVariable(name);
  }

  @Override
  public void stateDiffers(Dependency dependency, State before, State after) {
    if (dependency.section() == Dependency.Section.VARIABLE) {
      addVariable(dependency.name());
    } else {
      add(
          Part.FILE,
          dependency.name(),
          before.isAbsent() ? null : before.text(),
          after.isAbsent() ? null : after.text());
    }
  }

  @Override
  public void inputDiffers(String path, @Nullable Entry before, @Nullable Entry after) {
    add(Part.INPUT, path, described(before), described(after));
  }

  /** Values are shown only if both manifests may show theirs. */
  private void addVariable(String name) {
    Manifest.VariableUse theirs = there.variables().get(name);
    Manifest.VariableUse ours = here.variables().get(name);
    boolean hasValues =
        (theirs == null || theirs.value() != null) && (ours == null || ours.value() != null);
    Function<Manifest.VariableUse, String> shown =
        variable -> hasValues ? "'" + variable.value() + "'" : String.valueOf(variable.digest());
    add(
        Part.VARIABLE,
        name,
        theirs == null ? null : shown.apply(theirs),
        ours == null ? null : shown.apply(ours));
  }

  private void add(Part part, String name, @Nullable String theirs, @Nullable String ours) {
    rows.computeIfAbsent(part, none -> new TreeMap<>())
        .put(name, List.of(shortened(theirs), shortened(ours)));
  }

  private List<String> table() {
    Table table = new Table().add("WHAT", "THERE", "HERE");
    rows.forEach(
        (part, named) ->
            named.forEach(
                (name, values) ->
                    table.add(
                        (Words.label(part).replace('-', ' ') + " " + name).strip(),
                        values.get(0),
                        values.get(1))));
    return rows.isEmpty() ? List.of() : table.lines();
  }

  private static String shortened(@Nullable String text) {
    return text == null ? NONE : text.replaceFirst("(sha256:\\p{XDigit}{12})\\p{XDigit}{52}", "$1");
  }

  private static @Nullable String described(@Nullable Entry input) {
    return input == null
        ? null
        : (input.isDirectory() ? "directory" : input.digest().toString())
            + (input.executable() ? " executable" : "")
            + (input.link().isEmpty() ? "" : " -> " + input.link());
  }
}
