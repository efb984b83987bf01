package dev.buildsandbox.core.env;

import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.SandboxException;
import java.util.ArrayList;
import java.util.List;

/**
 * The variables that differ from one run of a build to the next, and as a rule change nothing.
 * docs/ci.md has the same list. An entry is a name, or the start of one and a star.
 */
public record PerRunVariables(List<String> listed, List<String> excepted) {
  private static final String USUAL =
      "GITHUB_* RUNNER_* ACTIONS_* STATS_* ImageVersion"
          + " CI_* GITLAB_* FF_*"
          + " BUILD_ID BUILD_NUMBER BUILD_TAG BUILD_URL BUILD_DISPLAY_NAME JOB_NAME JOB_BASE_NAME JOB_URL JOB_DISPLAY_URL RUN_DISPLAY_URL RUN_ARTIFACTS_DISPLAY_URL RUN_CHANGES_DISPLAY_URL RUN_TESTS_DISPLAY_URL JENKINS_NODE_COOKIE JENKINS_SERVER_COOKIE HUDSON_COOKIE HUDSON_SERVER_COOKIE EXECUTOR_NUMBER NODE_NAME NODE_LABELS STAGE_NAME WORKSPACE_TMP BRANCH_NAME BRANCH_IS_PRIMARY CHANGE_* GIT_BRANCH GIT_LOCAL_BRANCH GIT_COMMIT GIT_PREVIOUS_*"
          + " BUILD_BUILD* BUILD_SOURCE* BUILD_REQUESTED* BUILD_QUEUED* BUILD_REASON BUILD_CONTAINERID AGENT_* SYSTEM_JOB* SYSTEM_STAGE* SYSTEM_PHASE* SYSTEM_PLANID SYSTEM_TASK* SYSTEM_TIMELINEID SYSTEM_PIPELINESTARTTIME SYSTEM_PULLREQUEST_* VSTS_PROCESS_LOOKUP_ID"
          + " BUILD_VCS_NUMBER* TEAMCITY_BUILD* TEAMCITY_PROCESS_* CIRCLE_* TRAVIS_* BUILDKITE_* BITBUCKET_* DRONE_* CODEBUILD_* bamboo_* RUN_ID"
          + " TERM_SESSION_ID ITERM_SESSION_ID WT_SESSION WINDOWID TMUX TMUX_PANE STY GPG_TTY KITTY_PID KITTY_WINDOW_ID KONSOLE_DBUS_* GNOME_TERMINAL_* ALACRITTY_* WEZTERM_PANE VSCODE_* SHELL_SESSION_ID"
          + " SSH_AUTH_SOCK SSH_AGENT_PID SSH_CLIENT SSH_CONNECTION SSH_TTY HOSTNAME"
          + " INVOCATION_ID JOURNAL_STREAM SYSTEMD_EXEC_PID MANAGERPID MEMORY_PRESSURE_* XDG_SESSION_ID XDG_VTNR DBUS_SESSION_BUS_ADDRESS SESSION_MANAGER XAUTHORITY";

  /** Tools choose their behaviour by these. */
  private static final List<String> SELECTORS = List.of("GITHUB_ACTIONS", "GITLAB_CI", "CI_NAME");

  public static final PerRunVariables NONE = new PerRunVariables(List.of(), List.of());

  public static PerRunVariables of(Settings settings) {
    List<String> listed = new ArrayList<>(List.of(USUAL.split(" ", -1)));
    listed.addAll(typed(settings, Setting.PER_RUN_ADD));
    List<String> excepted = new ArrayList<>(SELECTORS);
    excepted.removeAll(listed);
    excepted.addAll(typed(settings, Setting.PER_RUN_REMOVE));
    return settings.flag(Setting.PER_RUN) ? new PerRunVariables(listed, excepted) : NONE;
  }

  public boolean contain(String name) {
    return matchesAny(listed, name) && !matchesAny(excepted, name);
  }

  /** Whether a name on the list can start with this. */
  public boolean haveStart(String start) {
    return matchesAny(listed, start) || listed.stream().anyMatch(entry -> entry.startsWith(start));
  }

  /** For a key, since what was looked for in a run depends on the list. */
  public String digest() {
    return new Hasher()
        .addEach("listed", listed)
        .addEach("excepted", excepted)
        .finish()
        .abbreviated();
  }

  private static boolean matchesAny(List<String> entries, String name) {
    for (String entry : entries) {
      if (entry.endsWith("*")
          ? name.regionMatches(0, entry, 0, entry.length() - 1)
          : name.equals(entry)) {
        return true;
      }
    }
    return false;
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
