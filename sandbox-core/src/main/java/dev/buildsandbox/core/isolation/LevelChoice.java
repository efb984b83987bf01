package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Spelling;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Picks a step's level. Nothing is weakened silently. */
public final class LevelChoice {
  private LevelChoice() {}

  /** Null for {@code auto}. */
  public static @Nullable Level preference(Settings settings) {
    String text = settings.text(Setting.ISOLATION).toLowerCase(Locale.ROOT);
    List<String> valid = List.of("auto", "namespace", "landlock", "seatbelt", "directory", "none");
    if (!valid.contains(text)) {
      throw Spelling.unknown(settings.describe(Setting.ISOLATION), text, valid);
    }
    return text.equals("auto") ? null : Words.fromLabel(Level.class, text);
  }

  public static Level choose(Step step, Settings settings, Machine machine, Reporter reporter)
      throws IOException {
    Level preferred = preference(settings);

    Confinement confinement = step.confinement();
    Set<Level> usable = confinement.usableLevels();
    if (preferred != null && usable.contains(preferred)) {
      if (machine.offers(preferred)) {
        return preferred;
      }
      throw new SandboxException(
          "sandbox.isolation (from %s) asks for a level that does not work here.%s\nOr set sandbox.isolation=auto."
              .formatted(settings.origin(Setting.ISOLATION), explain(Set.of(preferred), machine)));
    }
    boolean named = !confinement.levels().isEmpty();
    if (!named) {
      usable.removeIf(level -> !level.isAutomatic());
    }
    for (Level level : usable) {
      if (machine.offers(level)) {
        if (level == Level.DIRECTORY && !named && Platform.HERE.isLinux()) {
          reporter.warnOnce(
              "isolation is only 'directory' on this machine, so absolute paths and the network stay open. Run sandbox:doctor to see why, or set sandbox.isolation=directory to accept it.");
        }
        return level;
      }
    }
    throw new SandboxException(
        (named
                ? "none of the levels in <isolation> works here."
                : confinement.namespaceParameter() + " needs a level that does not work here.")
            + explain(usable, machine));
  }

  private static String explain(Set<Level> levels, Machine machine) throws IOException {
    StringBuilder text = new StringBuilder();
    for (Level level : levels) {
      text.append('\n')
          .append(Words.label(level))
          .append(": ")
          .append(machine.isolation(level).problem().orElse("works"))
          .append(". ")
          .append(machine.isolation(level).fix());
    }
    return text.toString();
  }
}
