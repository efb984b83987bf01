package dev.buildsandbox.core.env;

import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * The variables that differ from one run of a build to the next, and as a rule change nothing. An
 * entry is a name, or the start of one and a star.
 */
public final class PerRunVariables {
  private static final Entries USUAL =
      Entries.of(Words.split(UsualPerRunNames.SEPARATED_BY_SPACES, " "));
  private static final String USUAL_DIGEST =
      Hasher.nameFor("usual", UsualPerRunNames.SEPARATED_BY_SPACES);

  /** Tools choose their behaviour by these. */
  private static final List<String> SELECTORS = List.of("GITHUB_ACTIONS", "GITLAB_CI", "CI_NAME");

  /** The entries of one list. They are sorted, because every word of a program may be looked up. */
  private record Entries(NavigableSet<String> all, List<String> starts) {
    static Entries of(List<String> entries) {
      List<String> starts = new ArrayList<>();
      for (String entry : entries) {
        if (entry.endsWith("*")) {
          starts.add(entry.substring(0, entry.length() - 1));
        }
      }
      return new Entries(new TreeSet<>(entries), starts);
    }

    boolean match(String name) {
      for (String start : starts) {
        if (name.startsWith(start)) {
          return true;
        }
      }
      return all.contains(name);
    }

    boolean haveStart(String start) {
      String next = all.ceiling(start);
      return (next != null && next.startsWith(start)) || match(start);
    }
  }

  private static final Entries NO_ENTRIES = Entries.of(List.of());
  public static final PerRunVariables NONE =
      new PerRunVariables(NO_ENTRIES, NO_ENTRIES, NO_ENTRIES);

  private final Entries usual;
  private final Entries added;
  private final Entries excepted;

  private PerRunVariables(Entries usual, Entries added, Entries excepted) {
    this.usual = usual;
    this.added = added;
    this.excepted = excepted;
  }

  public static PerRunVariables of(Settings settings) {
    List<String> added = typed(settings, Setting.PER_RUN_ADD);
    List<String> excepted = new ArrayList<>(SELECTORS);
    excepted.removeAll(added);
    excepted.addAll(typed(settings, Setting.PER_RUN_REMOVE));
    return settings.flag(Setting.PER_RUN)
        ? new PerRunVariables(USUAL, Entries.of(added), Entries.of(excepted))
        : NONE;
  }

  public List<String> listed() {
    List<String> listed = new ArrayList<>(usual.all());
    listed.addAll(added.all());
    return listed;
  }

  public boolean contain(String name) {
    return (usual.match(name) || added.match(name)) && !excepted.match(name);
  }

  /** Whether a name on the list can start with this. */
  public boolean haveStart(String start) {
    return usual.haveStart(start) || added.haveStart(start);
  }

  /** Stands for the list in a key, since what was looked for in a run depends on it. */
  public String digest() {
    return new Hasher()
        .add("usual", usual.all().isEmpty() ? "" : USUAL_DIGEST)
        .addEach("added", added.all())
        .addEach("excepted", excepted.all())
        .finish()
        .abbreviated();
  }

  private static List<String> typed(Settings settings, Setting setting) {
    List<String> entries = new ArrayList<>();
    for (String word : settings.words(setting)) {
      String entry = word.replace(".*", "*");
      if (!entry.matches("\\w{2,}\\*?") || "PATH".matches(entry.replace("*", ".*"))) {
        throw new SandboxException(
            "the %s holds '%s'. Give names such as DEPLOY_ID or starts such as MY_CI_*, separated by commas. PATH has a rule of its own."
                .formatted(settings.describe(setting), word));
      }
      entries.add(entry);
    }
    return entries;
  }
}
