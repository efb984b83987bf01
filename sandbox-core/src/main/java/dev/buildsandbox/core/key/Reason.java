package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Words;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/**
 * Why a step was not up to date.
 *
 * @param name the variable, path or setting; empty if the kind says it all
 * @param because why it counts at all, where that would surprise; else empty
 * @param wording what the log says. A manifest has only the other fields.
 */
public record Reason(Kind kind, String name, String because, String wording) {
  static final String NOT_KEPT = "the last run was not cached";

  public Reason(Kind kind, String name, String because) {
    this(kind, name, because, kind.wordingFor(name));
  }

  public Reason(Kind kind, String name) {
    this(kind, name, "");
  }

  /** The kinds of reason, the most important first. */
  public enum Kind {
    FORCED("forced by sandbox.force"),
    RECHECKED("a hit, which sandbox.recheck ran again"),
    NOT_CACHEABLE("not cached: %s"),
    FIRST_RUN("first run"),
    LAST_RUN_FAILED("the last run failed"),
    WITHDRAWN("its stored result was withdrawn, because a later run ended otherwise"),
    COMMAND_CHANGED("the command changed"),
    SETTINGS_CHANGED("setting %s changed"),
    VARIABLE_CHANGED("variable %s changed"),
    VARIABLE_ADDED("variable %s was added"),
    VARIABLE_REMOVED("variable %s was removed"),
    PROPERTY_CHANGED("property %s changed"),
    INPUT_CHANGED("input %s changed"),
    INPUT_ADDED("input %s was added"),
    INPUT_REMOVED("input %s was removed"),
    RESULT_CHANGED("the result of %s changed"),
    TOOL_CHANGED("tool %s changed"),
    FILE_CHANGED("file %s changed"),
    FILE_ADDED("file %s appeared"),
    FILE_REMOVED("file %s is gone"),
    LISTING_CHANGED("the names in %s changed"),
    MACHINE_CHANGED("%s changed"),
    PORT_TAKEN("a server appeared at port %s"),
    PORT_FREED("the server at port %s is gone"),
    ADDRESSES_CHANGED("the addresses of %s changed"),
    OUTPUT_CHANGED("output %s is missing or changed"),
    TIME_CHANGED("the time of %s changed"),
    UNSETTLED("last time, %s");

    private final String wording;

    Kind(String wording) {
      this.wording = wording;
    }

    private String wordingFor(String name) {
      return name.isEmpty()
          ? wording.replace(": %s", "").replace(" %s", "")
          : wording.replace("%s", name);
    }
  }

  /** What has kinds of its own for coming and going. */
  enum Subject {
    VARIABLE(Kind.VARIABLE_ADDED, Kind.VARIABLE_REMOVED, Kind.VARIABLE_CHANGED),
    INPUT(Kind.INPUT_ADDED, Kind.INPUT_REMOVED, Kind.INPUT_CHANGED),
    FILE(Kind.FILE_ADDED, Kind.FILE_REMOVED, Kind.FILE_CHANGED);

    private final Kind added;
    private final Kind removed;
    private final Kind changed;

    Subject(Kind added, Kind removed, Kind changed) {
      this.added = added;
      this.removed = removed;
      this.changed = changed;
    }

    Reason between(State before, State after, String name) {
      return new Reason(before.isAbsent() ? added : after.isAbsent() ? removed : changed, name);
    }
  }

  public static Reason of(Kind kind) {
    return new Reason(kind, "");
  }

  /** Says that a setting of the key has another value now. */
  public static Reason ofSetting(String name) {
    Reason reason = new Reason(Kind.SETTINGS_CHANGED, name);
    return OwnSetting.named(name).map(setting -> reason.worded(setting.whenChanged)).orElse(reason);
  }

  /** Gives the reason other words, for a name that a reader of the log would not know. */
  public Reason worded(String plainer) {
    return new Reason(kind, name, because, plainer);
  }

  /**
   * This doubt about a run, as a later build tells it. The cause and the advice were told then, and
   * may no longer hold.
   */
  public Reason inLaterBuild() {
    return switch (kind) {
      case NOT_CACHEABLE -> new Reason(kind, "last time, " + name).worded(NOT_KEPT);
      case SETTINGS_CHANGED -> ofSetting(name);
      default -> this;
    };
  }

  public String describe() {
    return wording;
  }

  /**
   * The one under which a run is counted. In a fresh checkout, that is what differs from the
   * nearest result.
   */
  public static Optional<Reason> leading(List<Reason> reasons) {
    return reasons.stream().min(Comparator.comparing(reason -> reason.kind == Kind.FIRST_RUN));
  }

  /** The first few, for one line. */
  public static String summarize(List<Reason> reasons) {
    Set<String> distinct = new LinkedHashSet<>();
    String because = "";
    for (Reason reason : reasons) {
      distinct.add(reason.describe());
      because = reason.because.isEmpty() ? because : "; " + reason.because;
    }
    List<String> texts = List.copyOf(distinct);
    if (reasons.size() > 1 && reasons.get(0).kind == Kind.FIRST_RUN) {
      return "first run here; since the nearest stored result, "
          + Words.some(texts.subList(1, texts.size()), 2)
          + because;
    }
    return Words.some(texts, 2) + because;
  }
}
