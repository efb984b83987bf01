package dev.buildsandbox.maven.project;

import dev.buildsandbox.core.base.SandboxException;
import java.nio.file.Path;
import java.util.List;
import org.apache.maven.RepositoryUtils;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Dependency;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.RepositorySystem;
import org.eclipse.aether.artifact.DefaultArtifact;
import org.eclipse.aether.collection.CollectRequest;
import org.eclipse.aether.resolution.ArtifactRequest;
import org.eclipse.aether.resolution.ArtifactResolutionException;
import org.eclipse.aether.resolution.DependencyRequest;
import org.eclipse.aether.resolution.DependencyResolutionException;

/** Fetches artifacts that are not the project's own dependencies. */
public final class Artifacts {

  private final MavenSession session;
  private final MavenProject project;

  public Artifacts(MavenSession session, MavenProject project) {
    this.session = session;
    this.project = project;
  }

  /** The coordinates are {@code group:artifact:version[:type[:classifier]]}. */
  public Path one(String coordinates) {
    String[] parts = coordinates.split(":", -1);
    if (parts.length < 3 || parts.length > 5) {
      throw new SandboxException(
          "'mvn:"
              + coordinates
              + "' is not an artifact. Write mvn:group:artifact:version:type, with :classifier if it has one.");
    }
    DefaultArtifact artifact =
        new DefaultArtifact(
            parts[0],
            parts[1],
            parts.length > 4 ? parts[4] : "",
            parts.length > 3 ? parts[3] : "tar.gz",
            parts[2]);
    try {
      return system()
          .resolveArtifact(
              session.getRepositorySession(),
              new ArtifactRequest(artifact, project.getRemoteProjectRepositories(), null))
          .getArtifact()
          .getFile()
          .toPath();
    } catch (ArtifactResolutionException e) {
      throw unresolved(e);
    }
  }

  /** The dependencies of a plugin, each before its own. */
  public List<Path> withDependencies(List<Dependency> dependencies) {
    CollectRequest collect = new CollectRequest();
    collect.setRepositories(project.getRemotePluginRepositories());
    dependencies.forEach(
        dependency ->
            collect.addDependency(
                RepositoryUtils.toDependency(
                    dependency, session.getRepositorySession().getArtifactTypeRegistry())));
    try {
      return system()
          .resolveDependencies(session.getRepositorySession(), new DependencyRequest(collect, null))
          .getArtifactResults()
          .stream()
          .map(result -> result.getArtifact().getFile().toPath())
          .toList();
    } catch (DependencyResolutionException e) {
      throw unresolved(e);
    }
  }

  static SandboxException unresolved(Exception cause) {
    return new SandboxException(
        cause.getMessage()
            + ". Check the coordinates, and that the module which makes it has been built.");
  }

  private RepositorySystem system() {
    return Components.get(session, RepositorySystem.class);
  }
}
