package dev.buildsandbox.maven.config;

import dev.buildsandbox.core.inspect.Inspection;
import dev.buildsandbox.maven.project.Artifacts;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.ProjectClasspath;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.apache.maven.model.Dependency;
import org.apache.maven.model.Plugin;
import org.jspecify.annotations.Nullable;

/** Makes the classpaths among a step's arguments, and remembers their entries as inputs. */
public final class Classpaths {

  private final BuildModule module;
  private final Plugin origin;
  private final Content content;
  private final @Nullable Inspection inspection;
  private final Set<Path> joined;

  public Classpaths(
      BuildModule module,
      Plugin origin,
      Content content,
      @Nullable Inspection inspection,
      Set<Path> joined) {
    this.module = module;
    this.origin = origin;
    this.content = content;
    this.inspection = inspection;
    this.joined = joined;
  }

  public Set<Path> joined() {
    return joined;
  }

  /** What a classpath holds besides the module's dependencies in that scope. */
  public record Content(
      String scope, boolean resources, boolean output, boolean pluginDependencies) {}

  /** The module's classes, its selected dependencies, and then the plugin's. Null selects all. */
  public List<Path> all(@Nullable Collection<String> selected) {
    List<Dependency> dependencies = new ArrayList<>(origin.getDependencies());
    if (selected != null) {
      dependencies.removeIf(
          dependency ->
              !selected.contains(dependency.getGroupId() + ":" + dependency.getArtifactId()));
    }
    List<Path> entries = ofProject(selected);
    entries.addAll(ofPlugin(dependencies));
    return entries;
  }

  public List<Path> ofProject(@Nullable Collection<String> selected) {
    ProjectClasspath classpath =
        new ProjectClasspath(
            module.session(),
            module.project(),
            content.scope().strip().toLowerCase(Locale.ROOT),
            inspection != null);
    List<Path> entries =
        new ArrayList<>(classpath.directories(content.resources(), content.output()));
    // These must work before anything is built.
    if (inspection != Inspection.ENV && inspection != Inspection.PREDICT) {
      entries.addAll(classpath.dependencies(selected));
    }
    return entries;
  }

  public List<Path> ofPlugin(List<Dependency> dependencies) {
    return content.pluginDependencies() && !dependencies.isEmpty()
        ? new Artifacts(module.session(), module.project()).withDependencies(dependencies)
        : List.of();
  }

  /** Joins the entries into one argument. */
  public String join(List<Path> entries) {
    Set<String> texts = new LinkedHashSet<>();
    for (Path entry : entries) {
      joined.add(module.layout().resolve(entry.toString()));
      texts.add(entry.toString());
    }
    return String.join(File.pathSeparator, texts);
  }
}
