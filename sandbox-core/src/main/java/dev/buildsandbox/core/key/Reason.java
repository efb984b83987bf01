package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Words;
import java.util.ArrayList;
import java.util.List;

/**
 * Why an action was not up to date.
 *
 * @param name the variable, path or setting; empty if the kind says it all
 * @param because why it counts at all, where that would surprise; else empty
 */
public record Reason(Kind kind, String name, String because) {
  public Reason(Kind kind, String name) {
    this(kind, name, "");
  }

  /** In the order in which they are worth telling. */
  public enum Kind {
    FORCED("forced by sandbox.force"),
    NOT_CACHEABLE("not cached: %s"),
    FIRST_RUN("first run"),
    LAST_RUN_FAILED("the last run failed"),
    COMMAND_CHANGED("the command changed"),
    SETTINGS_CHANGED("setting %s changed"),
    VARIABLE_CHANGED("variable %s changed"),
    VARIABLE_ADDED("variable %s was added"),
    VARIABLE_REMOVED("variable %s was removed"),
    PROPERTY_CHANGED("property %s changed"),
    INPUT_CHANGED("input %s changed"),
    INPUT_ADDED("input %s was added"),
    INPUT_REMOVED("input %s was removed"),
    TOOL_CHANGED("tool %s changed"),
    FILE_CHANGED("file %s changed"),
    FILE_ADDED("file %s appeared"),
    FILE_REMOVED("file %s is gone"),
    LISTING_CHANGED("the names in %s changed"),
    OUTPUT_CHANGED("output %s is missing or changed"),
    TIME_CHANGED("the time of %s changed"),
    UNSETTLED("last time, %s");

    private final String wording;

    Kind(String wording) {
      this.wording = wording;
    }
  }

  public static Reason of(Kind kind) {
    return new Reason(kind, "");
  }

  public String describe() {
    return name.isEmpty()
        ? kind.wording.replace(": %s", "").replace(" %s", "")
        : kind.wording.replace("%s", name);
  }

  /** The first few, for one line. */
  public static String summarize(List<Reason> reasons) {
    List<String> texts = new ArrayList<>();
    String because = "";
    for (Reason reason : reasons) {
      texts.add(reason.describe());
      because = reason.because.isEmpty() ? because : "; " + reason.because;
    }
    if (reasons.size() > 1 && reasons.get(0).kind == Kind.FIRST_RUN) {
      return "first run here; since the nearest stored result, "
          + Words.some(texts.subList(1, texts.size()), 2)
          + because;
    }
    return Words.some(texts, 2) + because;
  }
}
