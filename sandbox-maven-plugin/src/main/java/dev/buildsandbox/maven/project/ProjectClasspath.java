package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Spelling;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Build;
import org.apache.maven.project.DefaultDependencyResolutionRequest;
import org.apache.maven.project.DependencyResolutionException;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.ProjectDependenciesResolver;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.graph.DependencyNode;
import org.jspecify.annotations.Nullable;

/**
 * A module's classpath in one scope, resolved only when a step asks for it.
 *
 * @param afterBuild whether to find sibling modules where an earlier build left them
 */
public record ProjectClasspath(
    MavenSession session, MavenProject project, String scope, boolean afterBuild) {
  private static final Map<String, Set<String>> SCOPES =
      Map.of(
          "compile",
          Set.of("compile", "provided", "system"),
          "runtime",
          Set.of("compile", "runtime"),
          "test",
          Set.of("compile", "provided", "system", "runtime", "test"),
          "provided",
          Set.of("compile", "provided", "system", "runtime"),
          "system",
          Set.of("system"));

  public ProjectClasspath {
    if (!SCOPES.containsKey(scope)) {
      throw Spelling.unknown("<classpathScope>", scope, new TreeSet<>(SCOPES.keySet()));
    }
  }

  public List<Path> directories(boolean resources, boolean output) {
    List<String> directories = new ArrayList<>();
    Build build = project.getBuild();
    if (scope.equals("system")) {
      return List.of();
    }

    if (resources) {
      build.getResources().forEach(resource -> directories.add(resource.getDirectory()));
    }
    if (output && scope.equals("test")) {
      directories.add(build.getTestOutputDirectory());
    }
    if (output) {
      directories.add(build.getOutputDirectory());
    }
    return directories.stream().map(BuildModule.directoryOf(project)::resolve).toList();
  }

  /** Each selected dependency is {@code group:artifact}; null selects all. */
  public List<Path> dependencies(@Nullable Collection<String> selected) {
    Set<String> scopes = requireNonNull(SCOPES.get(scope));
    DefaultDependencyResolutionRequest request =
        new DefaultDependencyResolutionRequest(
            project, afterBuild ? BuiltModules.visibleIn(session) : session.getRepositorySession());
    request.setResolutionFilter(
        (node, parents) ->
            node.getDependency() == null || scopes.contains(node.getDependency().getScope()));
    try {
      return depthFirst(
              Components.get(session, ProjectDependenciesResolver.class)
                  .resolve(request)
                  .getDependencyGraph())
          .filter(dependency -> scopes.contains(dependency.getScope()))
          .map(Dependency::getArtifact)
          .filter(
              artifact ->
                  Boolean.parseBoolean(artifact.getProperty("constitutesBuildPath", "false")))
          .filter(
              artifact ->
                  selected == null
                      || selected.contains(artifact.getGroupId() + ":" + artifact.getArtifactId()))
          .map(artifact -> artifact.getFile().toPath())
          .toList();
    } catch (DependencyResolutionException e) {
      throw Artifacts.unresolved(e);
    }
  }

  /** The order of a project's classpath. Maven 4 lists what it resolved level by level. */
  private static Stream<Dependency> depthFirst(DependencyNode parent) {
    return parent.getChildren().stream()
        .flatMap(child -> Stream.concat(Stream.of(child.getDependency()), depthFirst(child)));
  }
}
