package dev.buildsandbox.maven.inprocess;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.thread.PrivateField;
import dev.buildsandbox.maven.project.Components;
import java.io.File;
import java.io.IOException;
import java.io.StringWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Properties;
import java.util.stream.Stream;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.model.Model;
import org.apache.maven.model.Resource;
import org.apache.maven.model.io.xpp3.MavenXpp3Writer;
import org.apache.maven.project.MavenProject;
import org.apache.maven.project.MavenProjectHelper;
import org.jspecify.annotations.Nullable;

/**
 * A module as it is in Maven's memory at one moment. Two of them give the rows that do a Mojo's
 * changes again.
 *
 * @param additions a row for each source directory, resource and attached artifact
 * @param rest all that no row can change
 */
record ProjectState(
    List<List<String>> additions,
    Map<Object, Object> properties,
    String artifactFile,
    List<Object> rest) {
  private static final String SOURCES = "sources";
  private static final String TEST_SOURCES = "test-sources";
  private static final String RESOURCE = "resource";
  private static final String TEST_RESOURCE = "test-resource";
  private static final String ATTACHED = "attached";
  private static final String PROPERTY = "project-property";
  private static final String ARTIFACT_FILE = "artifact-file";

  static ProjectState of(RunningMojo running) throws IOException, NoSuchFieldException {
    MavenProject project = running.project();
    Model model = project.getModel().clone();
    model.setProperties(new Properties());
    model.getBuild().setResources(new ArrayList<>());
    model.getBuild().setTestResources(new ArrayList<>());
    Object context = PrivateField.of(project, "context").find();
    return new ProjectState(
        additionsOf(project),
        new HashMap<>(project.getProperties()),
        Objects.toString(project.getArtifact().getFile(), ""),
        List.of(
            textOf(model),
            String.valueOf(project.getFile()),
            project.getArtifacts().stream().map(ProjectState::describe).toList(),
            context instanceof Map<?, ?> values ? new HashMap<>(values) : Map.of(),
            new HashMap<>(
                running
                    .session()
                    .getPluginContext(
                        running.execution().getMojoDescriptor().getPluginDescriptor(), project)),
            new HashMap<>(running.session().getUserProperties())));
  }

  /** Its source directories, resources and artifacts, for a key. */
  static List<String> layoutOf(MavenProject project) {
    List<String> texts = new ArrayList<>(List.of(describe(project.getArtifact())));
    // Maven 4 attaches a form of the POM that has a random name.
    additionsOf(project).stream()
        .filter(
            row ->
                !(row.get(0).equals(ATTACHED)
                    && row.subList(1, 3).equals(List.of("pom", "consumer"))))
        .forEach(texts::addAll);
    return texts;
  }

  /** Throws a {@link SandboxException} if more has changed than rows can do again. */
  List<List<String>> changesTo(ProjectState after) {
    List<List<String>> rows = new ArrayList<>(after.additions);
    additions.forEach(rows::remove);
    List<List<String>> expected = new ArrayList<>(additions);
    expected.addAll(rows);
    expected.sort(Comparator.comparing(row -> row.get(0)));
    if (!rest.equals(after.rest)
        || !expected.equals(after.additions)
        || !after.properties.keySet().containsAll(properties.keySet())) {
      throw new SandboxException(
          "it changed the module in Maven's memory, in a way that a hit could not repeat");
    }
    after.properties.forEach(
        (name, value) -> {
          if (!value.equals(properties.get(name))) {
            rows.add(List.of(PROPERTY, name.toString(), value.toString()));
          }
        });
    if (!artifactFile.equals(after.artifactFile)) {
      rows.add(List.of(ARTIFACT_FILE, after.artifactFile));
    }
    return rows;
  }

  static void apply(List<String> row, RunningMojo running) {
    MavenProject project = running.project();
    switch (row.get(0)) {
      case SOURCES -> project.addCompileSourceRoot(row.get(1));
      case TEST_SOURCES -> project.addTestCompileSourceRoot(row.get(1));
      case RESOURCE -> project.addResource(resourceIn(row));
      case TEST_RESOURCE -> project.addTestResource(resourceIn(row));
      case ATTACHED ->
          Components.get(running.session(), MavenProjectHelper.class)
              .attachArtifact(project, row.get(1), unlessEmpty(row.get(2)), new File(row.get(3)));
      case PROPERTY -> project.getProperties().setProperty(row.get(1), row.get(2));
      case ARTIFACT_FILE ->
          project.getArtifact().setFile(row.get(1).isEmpty() ? null : new File(row.get(1)));
      default -> throw new IllegalArgumentException("no such change: " + row.get(0));
    }
  }

  static String textOf(Model model) throws IOException {
    StringWriter text = new StringWriter();
    new MavenXpp3Writer().write(text, model);
    return text.toString();
  }

  static String describe(Artifact artifact) {
    return artifact.getId() + " " + artifact.getScope() + " " + artifact.getFile();
  }

  static List<String> describe(Resource resource) {
    return List.of(
        Objects.toString(resource.getDirectory(), ""),
        Objects.toString(resource.getTargetPath(), ""),
        Objects.toString(resource.getFiltering(), ""),
        String.join("\n", resource.getIncludes()),
        String.join("\n", resource.getExcludes()));
  }

  private static Resource resourceIn(List<String> row) {
    Resource resource = new Resource();
    resource.setDirectory(unlessEmpty(row.get(1)));
    resource.setTargetPath(unlessEmpty(row.get(2)));
    resource.setFiltering(unlessEmpty(row.get(3)));
    row.get(4).lines().forEach(resource::addInclude);
    row.get(5).lines().forEach(resource::addExclude);
    return resource;
  }

  private static @Nullable String unlessEmpty(String field) {
    return field.isEmpty() ? null : field;
  }

  /** They are sorted by their tags, and otherwise in Maven's order. */
  private static List<List<String>> additionsOf(MavenProject project) {
    List<List<String>> rows = new ArrayList<>();
    project.getCompileSourceRoots().forEach(root -> rows.add(List.of(SOURCES, root)));
    project.getTestCompileSourceRoots().forEach(root -> rows.add(List.of(TEST_SOURCES, root)));
    project.getResources().forEach(resource -> rows.add(tagged(RESOURCE, describe(resource))));
    project
        .getTestResources()
        .forEach(resource -> rows.add(tagged(TEST_RESOURCE, describe(resource))));
    project
        .getAttachedArtifacts()
        .forEach(
            artifact ->
                rows.add(
                    List.of(
                        ATTACHED,
                        artifact.getType(),
                        Objects.toString(artifact.getClassifier(), ""),
                        String.valueOf(artifact.getFile()))));
    rows.sort(Comparator.comparing(row -> row.get(0)));
    return rows;
  }

  private static List<String> tagged(String tag, List<String> fields) {
    return Stream.concat(Stream.of(tag), fields.stream()).toList();
  }
}
