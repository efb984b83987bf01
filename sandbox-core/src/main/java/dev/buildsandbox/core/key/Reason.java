package dev.buildsandbox.core.key;

import static java.util.Map.entry;

import dev.buildsandbox.core.base.Words;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Why an action was not up to date.
 *
 * @param name the variable, path or setting; empty if the kind says it all
 * @param because why it counts at all, where that would surprise; else empty
 */
public record Reason(Kind kind, String name, String because) {
  /** Starts the name of a reason for which the last run was not cached. */
  public static final String EARLIER = "last time, ";

  private static final String NOT_KEPT = "the last run was not cached";
  private static final String MOVED = "the checkout's path changed, and the result depends on it";

  /** For the names in a manifest that a reader of the log would not know. */
  private static final Map<Kind, Map<String, String>> PLAINER =
      Map.of(
          Kind.NOT_CACHEABLE,
          Map.of(
              "no inputs or outputs",
                  "not cached: no inputs or outputs; add <cache>true</cache> to cache it by what it uses",
              "no inputs",
                  "not cached: no inputs; add <inputs>, or <cache>true</cache> if it has none",
              "no outputs",
                  "not cached: no outputs; add <outputs>, or <cache>true</cache> if it is a check",
              "cache is false", "not cached: it has <cache>false</cache>"),
          Kind.SETTINGS_CHANGED,
          Map.ofEntries(
              entry("cache", NOT_KEPT),
              entry("files", "the plugin's way of observing files changed"),
              entry(
                  "user",
                  "its last result is not known to be from the same kind of user, root or ordinary"),
              entry("perRun", "the list of per-run variables changed"),
              entry("platform", "the operating system or the processor type changed"),
              entry("plugin", "the version of the plugin that starts it changed"),
              entry(
                  "path characters",
                  "only one of the two checkouts has a space or a like character in its path"),
              entry("list of tests", "the list of tests changed"),
              entry("test class path", "the test class path changed"),
              entry("test parameters", "the parameters of the test plugin changed"),
              entry(RelocatableRoots.WORKSPACE, MOVED),
              entry("path of the " + RelocatableRoots.WORKSPACE, MOVED),
              entry("path of the " + RelocatableRoots.ALIAS, MOVED),
              entry("path of the " + RelocatableRoots.ABOVE, MOVED),
              entry(
                  "path of the " + RelocatableRoots.NAME,
                  "the name of the checkout's directory changed, and the result holds it"),
              entry(
                  "path of the localRepository",
                  "the local repository's path changed, and the result holds it"),
              entry("path of the sandbox", "the sandbox's path changed, and the result holds it")));

  public Reason(Kind kind, String name) {
    this(kind, name, "");
  }

  /** In the order in which they are worth telling. */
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
    TOOL_CHANGED("tool %s changed"),
    FILE_CHANGED("file %s changed"),
    FILE_ADDED("file %s appeared"),
    FILE_REMOVED("file %s is gone"),
    LISTING_CHANGED("the names in %s changed"),
    MACHINE_CHANGED("%s changed"),
    PORT_TAKEN("a server appeared at port %s"),
    PORT_FREED("the server at port %s is gone"),
    OUTPUT_CHANGED("output %s is missing or changed"),
    TIME_CHANGED("the time of %s changed"),
    UNSETTLED("last time, %s");

    private final String wording;

    Kind(String wording) {
      this.wording = wording;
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

  public String describe() {
    String plainer = PLAINER.getOrDefault(kind, Map.of()).get(name);
    if (plainer != null) {
      return plainer;
    }
    // Its cause and its advice were told then, and may no longer hold.
    if (kind == Kind.NOT_CACHEABLE && name.startsWith(EARLIER)) {
      return NOT_KEPT;
    }
    return name.isEmpty()
        ? kind.wording.replace(": %s", "").replace(" %s", "")
        : kind.wording.replace("%s", name);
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
