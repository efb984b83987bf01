package dev.buildsandbox.maven.inprocess;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.maven.project.Components;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Date;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Model;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginContainer;
import org.apache.maven.model.Resource;
import org.apache.maven.plugin.PluginParameterExpressionEvaluator;
import org.apache.maven.project.MavenProject;
import org.apache.maven.toolchain.Toolchain;
import org.apache.maven.toolchain.ToolchainManager;
import org.codehaus.plexus.component.configurator.expression.ExpressionEvaluationException;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.jspecify.annotations.Nullable;

/** What a Mojo finds in Maven's objects, apart from properties, which count if it asks for them. */
final class MojoInputs {
  /** The objects of these types are described apart, or only say how to reach a repository. */
  private static final Pattern OF_THE_BUILD =
      Pattern.compile(
          ".*(Session|MojoExecution|PluginDescriptor|Repository|Settings)(Adapter)?(\\$.*)?");

  /** CycloneDX leaves out a module that these do not deploy. */
  private static final List<String> DEPLOYERS =
      List.of(
          "maven-deploy-plugin", "nexus-staging-maven-plugin", "central-publishing-maven-plugin");

  private static final List<String> SKIPS_DEPLOYMENT =
      List.of("maven.deploy.skip", "skipNexusStagingDeployMojo", "skipPublishing");

  private final RunningMojo running;
  private final PluginParameterExpressionEvaluator evaluator;
  private final Xpp3Dom configuration;

  MojoInputs(RunningMojo running) {
    this.running = running;
    this.evaluator = new PluginParameterExpressionEvaluator(running.session(), running.execution());
    this.configuration =
        requireNonNullElse(running.execution().getConfiguration(), new Xpp3Dom("configuration"));
  }

  /** Each of these Mojos then returns at once, which is not worth a step. */
  boolean isSkipped() {
    return isOn("skip");
  }

  private boolean isOn(String parameter) {
    Xpp3Dom element = configuration.getChild(parameter);
    try {
      return element != null && Boolean.parseBoolean(String.valueOf(valueOf(element)));
    } catch (SandboxException e) {
      return false;
    }
  }

  /** Gives the texts for each part of the key, by the name that a reason has for it. */
  Map<String, List<String>> describe() throws IOException {
    if (isOn("useDaemon")) {
      throw new SandboxException(
          "it compiles in Kotlin's daemon, which cannot be observed. Set the property kotlin.compiler.daemon to false");
    }
    Map<String, List<String>> parts = new HashMap<>();
    for (Xpp3Dom parameter : configuration.getChildren()) {
      List<String> texts = new ArrayList<>();
      addElement(parameter, texts);
      parts.put("<" + parameter.getName() + ">", texts);
    }
    MavenSession session = running.session();
    MavenProject project = running.project();
    parts.put("the POM", List.of(modelOf(project)));
    parts.put("the module's directories and artifacts", ProjectState.layoutOf(project));
    parts.put(
        "the list of dependencies",
        project.getArtifacts().stream().map(ProjectState::describe).toList());
    List<String> others = new ArrayList<>();
    for (MavenProject other : otherModules()) {
      others.add(modelOf(other));
      others.addAll(ProjectState.layoutOf(other));
      SKIPS_DEPLOYMENT.forEach(name -> others.add(other.getProperties().getProperty(name, "")));
    }
    parts.put("the POM or the artifact of another module", others);
    parts.put(
        "the way that Maven was started",
        List.of(
            String.valueOf(session.getSystemProperties().getProperty("maven.version")),
            String.valueOf(session.getRequest().getBaseDirectory()),
            project.isExecutionRoot() ? "root" : "",
            LogTap.levelOf(running.log())));
    parts.put(
        "the execution's id or phase",
        List.of(
            running.execution().getExecutionId(),
            String.valueOf(running.execution().getLifecyclePhase())));
    parts.put("the toolchain", toolchains());
    return parts;
  }

  /** The JDKs that PMD or Kotlin may choose. */
  private List<String> toolchains() {
    ToolchainManager manager = Components.get(running.session(), ToolchainManager.class);
    Xpp3Dom wanted = configuration.getChild("jdkToolchain");
    List<Toolchain> all =
        new ArrayList<>(
            wanted == null
                ? List.of()
                : manager.getToolchains(
                    running.session(),
                    "jdk",
                    Stream.of(wanted.getChildren())
                        .collect(
                            Collectors.toMap(
                                Xpp3Dom::getName, need -> String.valueOf(valueOf(need))))));
    Optional.ofNullable(manager.getToolchainFromBuildContext("jdk", running.session()))
        .ifPresent(all::add);
    return all.stream().map(toolchain -> String.valueOf(toolchain.findTool("java"))).toList();
  }

  private List<MavenProject> otherModules() {
    MavenSession session = running.session();
    if (running.execution().getMojoDescriptor().isAggregator()
        || isOn("aggregate")
        || running.execution().getGoal().equals("makePackageBom")) {
      if (session.getRequest().getDegreeOfConcurrency() > 1 && session.getProjects().size() > 1) {
        throw new SandboxException(
            "it looks at all modules, which are being built at the same time");
      }
      return session.getProjects();
    }
    return session.getProjectDependencyGraph().getUpstreamProjects(running.project(), true).stream()
        .filter(
            other ->
                running.known().reach() == KnownMojo.Reach.DEPENDENCIES || sharesSources(other))
        .toList();
  }

  /** Kotlin also compiles the sources of a module that has this goal. */
  private boolean sharesSources(MavenProject other) {
    Plugin plugin = other.getPlugin(running.known().key());
    return plugin != null
        && plugin.getExecutions().stream()
            .anyMatch(execution -> execution.getGoals().contains("metadata"));
  }

  /**
   * The effective POM without the properties and the other plugins, where a build number or the
   * time would stand.
   */
  private String modelOf(MavenProject project) throws IOException {
    Model model = project.getModel().clone();
    model.setProperties(new Properties());
    model.setProfiles(new ArrayList<>());
    for (PluginContainer plugins :
        Arrays.asList(model.getBuild().getPluginManagement(), model.getBuild())) {
      if (plugins != null) {
        plugins.setPlugins(
            new ArrayList<>(plugins.getPlugins().stream().filter(this::isLookedAt).toList()));
      }
    }
    return ProjectState.textOf(model);
  }

  private boolean isLookedAt(Plugin plugin) {
    return plugin.getKey().equals(running.known().key())
        || (running.known().reach() == KnownMojo.Reach.DEPENDENCIES
            && DEPLOYERS.contains(plugin.getArtifactId()));
  }

  private void addElement(Xpp3Dom element, List<String> texts) {
    texts.add("<" + element.getName());
    for (String attribute : new TreeSet<>(List.of(element.getAttributeNames()))) {
      if (!attribute.equals("default-value")) {
        texts.add(attribute + "=" + element.getAttribute(attribute));
      }
    }
    if (element.getChildCount() == 0) {
      addValue(valueOf(element), element.getName(), texts);
    }
    for (Xpp3Dom child : element.getChildren()) {
      addElement(child, texts);
    }
    texts.add(">");
  }

  private @Nullable Object valueOf(Xpp3Dom element) {
    try {
      Object value =
          element.getValue() == null || element.getValue().isEmpty()
              ? null
              : evaluator.evaluate(element.getValue());
      return value == null ? evaluator.evaluate(element.getAttribute("default-value")) : value;
    } catch (ExpressionEvaluationException e) {
      throw new SandboxException("its parameter " + element.getName() + " could not be evaluated");
    }
  }

  private static void addValue(@Nullable Object value, String parameter, List<String> texts) {
    if (value instanceof CharSequence
        || value instanceof Number
        || value instanceof Boolean
        || value instanceof File
        || value instanceof Path
        || value instanceof Date) {
      texts.add(value.toString());
    } else if (value instanceof Collection<?> all) {
      all.forEach(item -> addValue(item, parameter, texts));
    } else if (value instanceof Resource resource) {
      texts.addAll(ProjectState.describe(resource));
    } else if (value instanceof Artifact artifact) {
      texts.add(ProjectState.describe(artifact));
    } else if (value != null
        && !(value instanceof MavenProject)
        && !OF_THE_BUILD.matcher(value.getClass().getName()).matches()) {
      throw new SandboxException(
          "its parameter "
              + parameter
              + " is a "
              + value.getClass().getName()
              + ", which this release cannot put into a key");
    }
  }
}
