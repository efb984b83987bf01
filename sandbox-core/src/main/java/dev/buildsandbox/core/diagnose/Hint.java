package dev.buildsandbox.core.diagnose;

import dev.buildsandbox.core.base.Words;
import java.util.Collection;
import java.util.List;

/** A cause, and the lines for the POM that remove it. */
public final class Hint {
  private static final int MAX_LINES = 5;

  private Hint() {}

  public static String of(String cause, Collection<String> lines) {
    return cause
        + ". Add"
        + Words.indented(lines.stream().distinct().limit(MAX_LINES).toList(), MAX_LINES);
  }

  static String nested(String list, String item, Object text) {
    return "<" + list + ">" + Words.element(item, text.toString()) + "</" + list + ">";
  }

  static String ofInputs(String verb, List<String> typed) {
    List<String> some = typed.stream().limit(MAX_LINES).toList();
    return of(
        "It "
            + verb
            + " "
            + String.join(", ", some)
            + (some.size() == 1
                ? ", which exists but is not an input"
                : ", which exist but are not inputs"),
        some.stream().map(name -> Words.element("input", name)).toList());
  }
}
