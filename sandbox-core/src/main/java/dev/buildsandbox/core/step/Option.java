package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Settings;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The parameters of a sandbox that hold one value. Its row here gets one checked, keyed and
 * explained.
 */
public enum Option {
  NETWORK("network", Type.FLAG, Need.NOTHING, "network"),
  UID("uid", Type.ID, Need.OWN_ROOT, ""),
  GID("gid", Type.ID, Need.OWN_ROOT, ""),
  KEEP_PATHS("keepPaths", Type.FLAG, Need.REAL_PATHS, "");

  enum Type {
    FLAG,
    ID,
    TEXT
  }

  /** What a level must offer in order to honour it. A remote worker offers neither. */
  enum Need {
    NOTHING,
    /** The namespace level, and so inputs or outputs. */
    OWN_ROOT,
    /** A root of its own, or running in place. */
    REAL_PATHS
  }

  final String element;
  final Need need;

  /**
   * Its name among the key's settings. Empty if it cannot change a result, or is keyed together
   * with others.
   */
  final String setting;

  private final Type type;

  Option(String name, Type type, Need need, String setting) {
    this.element = "<" + name + ">";
    this.type = type;
    this.need = need;
    this.setting = setting;
  }

  /**
   * Puts the value in its one spelling. An absent parameter and a false flag stay out, so that a
   * new option leaves all keys as they are.
   */
  public void parseInto(Map<Option, String> options, @Nullable String typed) {
    if (typed == null || (type == Type.FLAG && !Settings.parseFlag("value of " + element, typed))) {
      return;
    }
    int number = type == Type.ID ? Settings.parseNumber(element, typed) : 0;
    if (number < 0) {
      throw new SandboxException("<uid> and <gid> cannot be negative. Give a number such as 1000.");
    }
    options.put(
        this,
        switch (type) {
          case FLAG -> "true";
          case ID -> Integer.toString(number);
          case TEXT -> typed.strip();
        });
  }
}
