package dev.buildsandbox.maven.init;

import java.util.List;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;

/**
 * A plugin that writes a new value into a file in every build, or with every commit.
 *
 * @param goal the one that does so; empty if every use of the plugin does
 * @param keys the entry for {@code sandbox.ignore.keys} that ignores it
 */
public record KnownStamp(List<String> plugins, String goal, String keys, String inWords) {
  private static final List<KnownStamp> ALL =
      List.of(
          new KnownStamp(
              List.of("git-commit-id-plugin", "git-commit-id-maven-plugin"),
              "",
              "**/git.properties#git.*",
              "the commit"),
          new KnownStamp(
              List.of("spring-boot-maven-plugin"),
              "build-info",
              "**/build-info.properties#build.time",
              "the time of the build"),
          new KnownStamp(
              List.of("maven-bundle-plugin", "bnd-maven-plugin"),
              "",
              "**/META-INF/MANIFEST.MF#Bnd-LastModified",
              "the time of the build"));

  /** What these stamps are, as in "the commit and the time of the build". */
  static String describe(List<KnownStamp> stamps) {
    return String.join(" and ", stamps.stream().map(KnownStamp::inWords).distinct().toList());
  }

  /** The sentence that says what these stamps cost. */
  public static String warningOf(List<KnownStamp> stamps) {
    return "This build writes "
        + describe(stamps)
        + " into a file. If tests read it, they run again in every job, and the log says so.";
  }

  public static List<KnownStamp> in(List<MavenProject> projects) {
    return ALL.stream()
        .filter(
            stamp ->
                projects.stream()
                    .flatMap(project -> project.getBuildPlugins().stream())
                    .anyMatch(stamp::isWrittenBy))
        .toList();
  }

  private boolean isWrittenBy(Plugin plugin) {
    return plugins.contains(plugin.getArtifactId())
        && (goal.isEmpty()
            || plugin.getExecutions().stream()
                .anyMatch(execution -> execution.getGoals().contains(goal)));
  }
}
