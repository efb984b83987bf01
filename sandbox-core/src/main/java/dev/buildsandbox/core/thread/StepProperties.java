package dev.buildsandbox.core.thread;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.key.GivenProperties;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.PathTokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** The properties as a step finds them. The first source is the JVM's own. */
public final class StepProperties {
  static final String SET = "set-property";
  static final String CLEARED = "clear-property";

  /** The JDK sets this when it first needs it. */
  private static final String TIME_ZONE = "user.timezone";

  private final List<PropertySource> sources;
  private final List<SortedMap<String, String>> found = new ArrayList<>();
  private final GivenProperties given = new GivenProperties(new TreeMap<>(), new TreeSet<>());

  public StepProperties(List<PropertySource> sources, Layout layout) {
    this.sources = sources;
    PathTokens tokens = new PathTokens(layout);
    String jdk = System.getProperty("java.home");
    for (PropertySource source : sources) {
      SortedMap<String, String> values = source.values();
      found.add(values);
      values.forEach(
          (name, value) ->
              given.states().put(name, digestOf(tokens.portable(value).replace(jdk, "\0jdk"))));
      given
          .states()
          .put(
              source.prefix() + PropertySource.ALL,
              digestOf(String.join("\0", listedIn(source, values))));
    }
  }

  GivenProperties given() {
    return given;
  }

  List<PropertySource> sources() {
    return sources;
  }

  /** The names that the result depends on. */
  SortedSet<String> usedBy(Witness witness) {
    SortedSet<String> used = new TreeSet<>(witness.properties);
    for (int i = 0; i < sources.size(); i++) {
      PropertySource source = sources.get(i);
      String all = source.prefix() + PropertySource.ALL;
      if (used.contains(all) || !source.canBeWatched()) {
        used.add(all);
        used.addAll(listedIn(source, found.get(i)));
      }
    }
    used.remove(TIME_ZONE);
    return used;
  }

  /**
   * Returns the rows that do to the system properties what the step did. It objects if one that the
   * step used was changed by others.
   */
  List<List<String>> changesBy(Witness witness) {
    List<List<String>> rows = new ArrayList<>();
    SortedSet<String> used = usedBy(witness);
    for (int i = 0; i < sources.size(); i++) {
      PropertySource source = sources.get(i);
      SortedMap<String, String> now = source.values();
      SortedSet<String> names = new TreeSet<>(now.keySet());
      names.addAll(found.get(i).keySet());
      for (String name : names) {
        String value = now.get(name);
        if (Objects.equals(value, found.get(i).get(name)) || name.equals(TIME_ZONE)) {
          continue;
        }
        boolean isOwn = !source.canBeWatched() || witness.changedProperties.contains(name);
        if (isOwn && i == 0) {
          rows.add(value == null ? List.of(CLEARED, name) : List.of(SET, name, value));
        } else if (!isOwn
            && (used.contains(name)
                || witness.changedProperties.contains(source.prefix() + PropertySource.ALL))) {
          witness.objections.add("the property " + name + " changed while it ran");
        }
      }
    }
    return rows;
  }

  private static List<String> listedIn(PropertySource source, SortedMap<String, String> values) {
    return values.keySet().stream()
        .filter(
            name ->
                !name.equals(TIME_ZONE)
                    && !source.isIncidental().test(name.substring(source.prefix().length())))
        .toList();
  }

  private static String digestOf(String text) {
    return Digest.of(text.getBytes(UTF_8)).hex();
  }
}
