package dev.buildsandbox.maven.project;

import java.io.File;
import java.util.List;
import java.util.stream.Stream;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;
import org.eclipse.aether.DefaultRepositorySystemSession;
import org.eclipse.aether.RepositorySystemSession;
import org.eclipse.aether.artifact.Artifact;
import org.eclipse.aether.repository.WorkspaceReader;
import org.eclipse.aether.repository.WorkspaceRepository;
import org.jspecify.annotations.Nullable;

/** Lets a goal that builds nothing use the jars and classes that an earlier build left. */
final class BuiltModules implements WorkspaceReader {

  private final List<MavenProject> projects;
  private final WorkspaceReader reactor;

  BuiltModules(List<MavenProject> projects, WorkspaceReader reactor) {
    this.projects = projects;
    this.reactor = reactor;
  }

  static RepositorySystemSession visibleIn(MavenSession session) {
    RepositorySystemSession original = session.getRepositorySession();
    return original.getWorkspaceReader() == null
        ? original
        : new DefaultRepositorySystemSession(original)
            .setWorkspaceReader(
                new BuiltModules(session.getAllProjects(), original.getWorkspaceReader()));
  }

  @Override
  public WorkspaceRepository getRepository() {
    return reactor.getRepository();
  }

  @Override
  public List<String> findVersions(Artifact artifact) {
    return reactor.findVersions(artifact);
  }

  @Override
  public @Nullable File findArtifact(Artifact artifact) {
    File found = reactor.findArtifact(artifact);
    for (MavenProject project : projects) {
      // Maven 4 answers with a copy that it keeps, which a full build would not use.
      if ((found == null || found.getPath().contains("project-local-repo"))
          && artifact.getExtension().equals("jar")
          && artifact.getClassifier().isEmpty()
          && project.getGroupId().equals(artifact.getGroupId())
          && project.getArtifactId().equals(artifact.getArtifactId())
          && project.getVersion().equals(artifact.getBaseVersion())) {
        found =
            Stream.of(
                    new File(
                        project.getBuild().getDirectory(),
                        project.getBuild().getFinalName() + ".jar"),
                    new File(project.getBuild().getOutputDirectory()))
                .filter(File::exists)
                .findFirst()
                .orElse(found);
      }
    }
    return found;
  }
}
