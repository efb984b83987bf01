package dev.buildsandbox.core.process;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * What the rules for a key ask of the launcher's tracer.
 *
 * @param resolvers the programs whose listings of directories above the workspace count as partial
 * @param allowsOwnServers whether talking to a server that the step has started is no use of the
 *     network
 * @param classDirectories the directories of a JVM's class path
 * @param reportedJars the jars of which that JVM is to report what it uses
 * @param rangedJars the jars of which the launcher is to report the bytes that are read
 */
public record TracerOptions(
    List<String> resolvers,
    boolean allowsOwnServers,
    List<Path> classDirectories,
    List<Path> reportedJars,
    List<Path> rangedJars) {
  public static final TracerOptions NONE =
      new TracerOptions(List.of(), false, List.of(), List.of(), List.of());

  public TracerOptions withResolver(String program) {
    List<String> all = new ArrayList<>(resolvers);
    all.add(program);
    return new TracerOptions(all, allowsOwnServers, classDirectories, reportedJars, rangedJars);
  }

  public TracerOptions withOwnServers() {
    return new TracerOptions(resolvers, true, classDirectories, reportedJars, rangedJars);
  }

  public TracerOptions withClassDirectories(List<Path> directories) {
    return new TracerOptions(resolvers, allowsOwnServers, directories, reportedJars, rangedJars);
  }

  public TracerOptions withReportedJars(List<Path> jars) {
    return new TracerOptions(resolvers, allowsOwnServers, classDirectories, jars, rangedJars);
  }

  public TracerOptions withRangedJars(List<Path> jars) {
    return new TracerOptions(resolvers, allowsOwnServers, classDirectories, reportedJars, jars);
  }
}
