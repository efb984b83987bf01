package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Model;
import org.apache.maven.model.Profile;
import org.apache.maven.model.io.xpp3.MavenXpp3Reader;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.interpolation.InterpolationException;
import org.codehaus.plexus.interpolation.Interpolator;
import org.codehaus.plexus.interpolation.PropertiesBasedValueSource;
import org.codehaus.plexus.interpolation.StringSearchInterpolator;
import org.codehaus.plexus.util.xml.pull.XmlPullParserException;

/** Finds the highest directory whose POM reaches a module through {@code <modules>}. */
final class Workspaces {

  private final Map<Path, MavenProject> loaded = new HashMap<>();
  private final ConcurrentMap<Path, List<Path>> modules;
  private final MavenSession session;

  Workspaces(MavenSession session) {
    this.session = session;
    modules = new BuildState(session).shared("modules", new ConcurrentHashMap<Path, List<Path>>());
    for (MavenProject project :
        requireNonNullElse(session.getAllProjects(), List.<MavenProject>of())) {
      if (project.getBasedir() != null) {
        loaded.put(BuildModule.absolute(project.getBasedir()), project);
      }
    }
  }

  Path of(Path module) {
    Path highest = module;
    for (Path directory = module.getParent();
        directory != null;
        directory = directory.getParent()) {
      Set<Path> reached = modulesBelow(directory);
      if (reached.contains(highest) || reached.contains(module)) {
        highest = directory;
      }
    }
    return highest;
  }

  /** The modules that the POM in this directory leads to, whether or not this build has them. */
  Set<Path> modulesBelow(Path directory) {
    Set<Path> all = new HashSet<>();
    addWithModules(directory, all);
    return all;
  }

  private void addWithModules(Path directory, Set<Path> all) {
    if (all.add(directory)) {
      for (Path child : modules.computeIfAbsent(directory, this::modulesOf)) {
        addWithModules(child, all);
      }
    }
  }

  /**
   * The modules of every profile count, so that the workspace does not depend on which are active.
   */
  private List<Path> modulesOf(Path directory) {
    MavenProject project = loaded.get(directory);
    Model model = project == null ? read(directory.resolve("pom.xml")) : project.getModel();
    List<String> names = new ArrayList<>(model.getModules());
    for (Profile profile : model.getProfiles()) {
      names.addAll(profile.getModules());
    }
    List<Path> children = new ArrayList<>();
    for (String name : names) {
      File child =
          new File(directory.toFile(), interpolated(name, model).strip().replace('\\', '/'));
      if (child.exists()) {
        children.add(
            BuildModule.absolute(child.isFile() ? requireNonNull(child.getParentFile()) : child));
      }
    }
    // Maven 4 also finds subprojects that no POM lists.
    for (MavenProject collected :
        project == null
            ? List.<MavenProject>of()
            : requireNonNullElse(project.getCollectedProjects(), List.<MavenProject>of())) {
      children.add(BuildModule.absolute(collected.getBasedir()));
    }
    return children;
  }

  /**
   * A POM that this build has not loaded is raw. A module that inherits from it has its parents'
   * properties too.
   */
  private String interpolated(String name, Model model) {
    if (!name.contains("${")) {
      return name;
    }
    Properties values = new Properties();
    loaded.values().forEach(project -> values.putAll(project.getProperties()));
    model.getProfiles().forEach(profile -> values.putAll(profile.getProperties()));
    values.putAll(model.getProperties());
    values.putAll(session.getUserProperties());
    values.putAll(Map.of("basedir", ".", "project.basedir", "."));
    Interpolator interpolator = new StringSearchInterpolator();
    interpolator.addValueSource(new PropertiesBasedValueSource(values));
    try {
      return interpolator.interpolate(name);
    } catch (InterpolationException refersToItself) {
      return name;
    }
  }

  private static Model read(Path pom) {
    if (!Files.isRegularFile(pom)) {
      return new Model();
    }
    try (InputStream in = Files.newInputStream(pom)) {
      return new MavenXpp3Reader().read(in, false);
    } catch (IOException | XmlPullParserException notPartOfThisBuild) {
      return new Model();
    }
  }
}
