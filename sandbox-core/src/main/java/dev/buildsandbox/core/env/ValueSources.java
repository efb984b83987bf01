package dev.buildsandbox.core.env;

import dev.buildsandbox.core.base.Platform;
import java.util.Collection;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** The values that a rule can admit: settings first, then the image, then the process. */
public final class ValueSources {
  private final SortedMap<String, Variable> available = newNameMap();
  private final Map<String, Value> process;
  private final Map<String, Value> ofMaven;

  public ValueSources(
      Collection<Variable> settings, Map<String, Value> image, Map<String, Value> process) {
    this(settings, image, process, process);
  }

  /** The variables of a process that another plugin starts need not be Maven's. */
  public ValueSources(
      Collection<Variable> settings,
      Map<String, Value> image,
      Map<String, Value> process,
      Map<String, Value> ofMaven) {
    this.process = process;
    this.ofMaven = ofMaven;
    putAll(process, Source.PROCESS);
    putAll(image, Source.IMAGE);
    for (Variable setting : settings) {
      available.put(setting.name(), setting);
    }
  }

  static SortedMap<String, Variable> newNameMap() {
    return !Platform.HERE.isUnix() ? new TreeMap<>(String.CASE_INSENSITIVE_ORDER) : new TreeMap<>();
  }

  Collection<Variable> all() {
    return available.values();
  }

  boolean hasJobServer() {
    Variable flags = available.get("MAKEFLAGS");
    return flags != null && flags.value().octets().contains("--jobserver-");
  }

  Set<String> processNames() {
    return process.keySet();
  }

  /**
   * Whether the plugin that starts the process has named a temporary directory, or has made a new
   * environment, which is one that lacks most of Maven's variables.
   */
  boolean starterDecidesTemp() {
    for (String name : Base.TEMP_NAMES) {
      if (!Objects.equals(process.get(name), ofMaven.get(name))) {
        return true;
      }
    }
    int inherited = 0;
    for (String name : ofMaven.keySet()) {
      inherited += process.containsKey(name) ? 1 : 0;
    }
    return 2 * inherited < ofMaven.size();
  }

  private void putAll(Map<String, Value> values, Source source) {
    for (Map.Entry<String, Value> value : values.entrySet()) {
      available.put(value.getKey(), new Variable(value.getKey(), value.getValue(), source, ""));
    }
  }
}
