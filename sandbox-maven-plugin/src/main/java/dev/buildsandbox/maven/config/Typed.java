package dev.buildsandbox.maven.config;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Spelling;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.maven.project.BuildModule;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads what users type into a POM, and says what is wrong with it. */
public final class Typed {
  private Typed() {}

  /** Maven gives null for an empty element, and for a property that is not set. */
  public static List<String> entries(String name, @Nullable List<@Nullable String> list) {
    List<String> entries = new ArrayList<>();
    for (String entry : list == null ? List.<String>of() : list) {
      if (entry == null || entry.isBlank()) {
        throw new SandboxException(
            "<"
                + name
                + "> has an empty entry, or one whose property is not set. Fill it in, or remove it.");
      }
      entries.add(entry.strip());
    }
    return entries;
  }

  public static @Nullable Boolean flag(String name, @Nullable String text) {
    return text == null ? null : Settings.parseFlag("value of <" + name + ">", text);
  }

  public static @Nullable Integer number(String name, @Nullable String text) {
    return text == null ? null : Settings.parseNumber("<" + name + ">", text);
  }

  /** Empty, like {@code auto}, accepts any. */
  static <E extends Enum<E>> Set<E> choices(Class<E> type, String name, @Nullable String text) {
    Set<E> choices = new LinkedHashSet<>();
    for (String word : text == null ? new String[0] : text.split(",", -1)) {
      if (word.strip().equalsIgnoreCase("auto")) {
        return Set.of();
      }
      if (!word.isBlank()) {
        choices.add(Spelling.parse(type, "value of <" + name + ">", word));
      }
    }
    return choices;
  }

  static List<Path> paths(String name, @Nullable List<@Nullable String> list, BuildModule module) {
    List<Path> paths = new ArrayList<>();
    for (String entry : entries(name, list)) {
      paths.add(module.layout().resolve(module.settings().expandHome(entry)));
    }
    return paths;
  }
}
