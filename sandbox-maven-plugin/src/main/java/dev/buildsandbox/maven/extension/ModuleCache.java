package dev.buildsandbox.maven.extension;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.maven.fork.ForkedExecution;
import dev.buildsandbox.maven.inprocess.KnownMojo;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.ConfiguredStep;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.PlexusContainer;
import org.codehaus.plexus.classworlds.realm.ClassRealm;

/**
 * Shares a build with maven-build-cache-extension. That skips whole modules by a guess at their
 * inputs, and our steps with them. So it keeps only the modules that no step of ours affects.
 */
final class ModuleCache {

  private static final String ARTIFACT = "maven-build-cache-extension";
  private static final String ENABLED = "maven.build.cache.enabled";

  private final MavenSession session;
  private final Reporter reporter;

  ModuleCache(MavenSession session, Reporter reporter) {
    this.session = session;
    this.reporter = reporter;
  }

  /** Whether this build has the build cache, as an extension of Maven's or of a POM. */
  boolean isLoaded(PlexusContainer container) {
    if (session.getUserProperties().getProperty(ENABLED, "").equals("false")) {
      return false;
    }
    for (ClassRealm realm : container.getContainerRealm().getWorld().getRealms()) {
      if (realm.getId().contains(":" + ARTIFACT + ":")) {
        return true;
      }
    }
    return false;
  }

  /** A module that sets the property itself has its way. */
  void withholdAffectedModules() {
    Set<MavenProject> affected = new LinkedHashSet<>();
    for (MavenProject project : session.getProjects()) {
      if (!affected.contains(project) && hasSteps(project)) {
        affected.add(project);
        // It judges those by this module's sources, and not by what a step made of them.
        affected.addAll(session.getProjectDependencyGraph().getDownstreamProjects(project, true));
      }
    }

    List<String> names = new ArrayList<>();
    for (MavenProject project : affected) {
      if (!project.getProperties().containsKey(ENABLED)) {
        project.getProperties().setProperty(ENABLED, "false");
        names.add(project.getArtifactId());
      }
    }
    if (!names.isEmpty()) {
      reporter.info(
          "%s is switched off for %s, because it would skip steps that %s checks. To have it there all the same, set the property %s to true in the module's POM."
              .formatted(ARTIFACT, Words.some(names, 5), ConfiguredStep.ARTIFACT, ENABLED));
    }
  }

  private boolean hasSteps(MavenProject project) {
    Settings settings = BuildModule.of(session, project, reporter).settings();
    return !ConfiguredStep.in(List.of(project)).isEmpty()
        || (settings.adopts(Setting.ADOPT_MOJOS)
            && KnownMojo.executionsIn(project).stream()
                .anyMatch(execution -> !execution.isExcluded(settings)))
        || ForkedExecution.in(project, settings).stream()
            .anyMatch(execution -> execution.isCovered(settings));
  }
}
