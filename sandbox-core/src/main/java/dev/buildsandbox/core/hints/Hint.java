package dev.buildsandbox.core.hints;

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

  public static String ofInputs(List<String> typed, int lines) {
    return "looked for "
        + Words.some(typed, 5)
        + (typed.size() == 1
            ? ", which exists but is not an input"
            : ", which exist but are not inputs")
        + ". Add"
        + Words.indented(typed.stream().map(name -> Words.element("input", name)).toList(), lines);
  }

  /** Names hidden variables that the command would use, and the rules that let them in. */
  public static String ofHidden(Collection<String> names, int lines) {
    return Words.some(names, lines)
        + (names.size() == 1 ? ", which is" : ", which are")
        + " set but hidden from it. Add to <environment>"
        + Words.indented(names.stream().limit(lines).map(HiddenVariables::ruleFor).toList(), lines);
  }
}
