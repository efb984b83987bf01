package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.engine.BuildContext;
import dev.buildsandbox.core.env.ProcessEnvironment;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.SettingSources;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.ownership.OutputClaims;
import dev.buildsandbox.core.process.NativeHelpers;
import dev.buildsandbox.core.rules.ToolCaches;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.StepId;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.project.MavenProject;
import org.apache.maven.settings.Server;
import org.jspecify.annotations.Nullable;

/** One module of a build, in the engine's terms. */
public record BuildModule(
    MavenSession session,
    MavenProject project,
    BuildState state,
    Settings settings,
    Layout layout) {
  public static BuildModule of(MavenSession session, MavenProject project, Reporter reporter) {
    BuildState state = new BuildState(session);
    Path module = directoryOf(project);
    Path found = new Workspaces(session).of(module);
    Map<String, String> commandLine = toMap(session.getSystemProperties());
    commandLine.putAll(toMap(session.getUserProperties()));
    MvnDirectories directories = MvnDirectories.of(session, found, module);
    for (Path file : directories.ignoredFiles(module)) {
      if (state.told().add("ignored " + file)) {
        reporter.info(
            "%s is not read, because Maven uses the .mvn in %s for this build. To have its settings here too, copy them there."
                .formatted(file, directories.inForce().get(0)));
      }
    }
    Settings read =
        new SettingSources(
                commandLine,
                state.shared(ProcessEnvironment.class, new Once<>(ProcessEnvironment::read)).get(),
                toMap(project.getProperties()),
                directories.root(),
                directories.inForce(),
                Path.of(System.getProperty("user.home")))
            .read(
                warning -> {
                  if (state.told().add(warning)) {
                    reporter.warn(warning);
                  }
                });
    String serverId = read.text(Setting.REMOTE_SERVER_ID);
    // settings.xml often takes a password from a variable, which the inherit base would pass on.
    Settings settings =
        serverId.isEmpty()
            ? read
            : read.withoutVariables(new ServerEntry(session, serverId)::isCredential);
    Path workspace =
        settings.text(Setting.WORKSPACE).isEmpty() ? found : settings.path(Setting.WORKSPACE);
    return new BuildModule(
        session, project, state, settings, layout(session, project, workspace, found));
  }

  /** One for all Mojos of a module, so that the settings are read once. */
  public static BuildModule shared(MavenSession session, MavenProject project, Reporter reporter) {
    return new BuildState(session)
        .shared(BuildModule.class, new ConcurrentHashMap<String, BuildModule>())
        .computeIfAbsent(project.getId(), id -> of(session, project, reporter));
  }

  /**
   * Why the work of other plugins cannot be observed in this build. The function loads the library
   * that takes it over.
   */
  public Optional<String> problemWithAdoption(Function<NativeHelpers, Optional<String>> binding) {
    if (settings.whyFilesUnobserved().isPresent()) {
      return settings.whyFilesUnobserved();
    }
    try {
      BuildContext build = build();
      Optional<String> problem =
          build.home().problem().map(why -> "sandbox.home cannot be used (" + why + ")");
      problem = problem.isPresent() ? problem : build.machine().problemWithTracer();
      problem =
          problem.isPresent()
              ? problem
              : build.machine().problemWithAgentIn(Path.of(System.getProperty("java.home")));
      return problem.isPresent()
          ? problem
          : binding.apply(requireNonNull(build.machine().usableHelpers()));
    } catch (IOException e) {
      return Optional.of(SandboxException.describe(e));
    }
  }

  /** The tool caches that {@code sandbox.toolCaches} lists. */
  public List<String> toolCaches() {
    List<String> caches = new ArrayList<>();
    for (String typed : settings.text(Setting.TOOL_CACHES).split(",", -1)) {
      if (!typed.isBlank()) {
        caches.add(ToolCaches.parse(typed, settings::resolve, layout));
      }
    }
    return caches;
  }

  public BuildContext build() throws IOException {
    ConcurrentMap<List<Path>, BuildContext> hosts =
        state.shared(BuildContext.class, new ConcurrentHashMap<List<Path>, BuildContext>());
    List<Path> key = List.of(settings.path(Setting.HOME), layout.workspace());
    synchronized (hosts) {
      BuildContext host = hosts.get(key);
      if (host == null) {
        host =
            BuildContext.open(
                settings,
                layout.workspace(),
                new MavenNetwork(session),
                new MavenRemotes(session, project),
                new OutputClaims(
                    state.shared("claims", new ConcurrentHashMap<String, List<String>>())),
                state.told(),
                session.getStartTime() == null
                    ? System.currentTimeMillis()
                    : session.getStartTime().toInstant().toEpochMilli());
        hosts.put(key, host);
      }
      return host;
    }
  }

  public static StepId idOf(MavenProject project, String execution) {
    return new StepId(project.getGroupId() + ":" + project.getArtifactId(), execution);
  }

  /** The module's directory. Without a POM, it is the one in which Maven was started. */
  public static Path directoryOf(MavenProject project) {
    return absolute(requireNonNullElse(project.getBasedir(), new File("")));
  }

  public static Path buildDirectoryOf(MavenProject project) {
    return project.getBasedir() == null
        ? directoryOf(project).resolve("target")
        : directoryOf(project).resolve(project.getBuild().getDirectory()).normalize();
  }

  static Path absolute(File file) {
    try {
      return file.toPath().toAbsolutePath().normalize();
    } catch (InvalidPathException e) {
      throw Locales.unusable(file.toString());
    }
  }

  private static Layout layout(MavenSession session, MavenProject project, Path alias, Path found) {
    Path typedModule = directoryOf(project);
    Path workspace = Directories.real(alias);
    Path module = Directories.real(typedModule);
    if (!module.startsWith(workspace)) {
      throw new SandboxException(
          "the workspace %s does not hold the module %s. Set sandbox.workspace to the module's directory, or to one above it."
              .formatted(alias, typedModule));
    }
    Set<Path> buildDirectories = new HashSet<>();
    for (MavenProject other : requireNonNullElse(session.getAllProjects(), List.of(project))) {
      buildDirectories.add(rebased(buildDirectoryOf(other), alias, workspace));
    }
    List<Path> credentials = new ArrayList<>();
    for (File file :
        Arrays.asList(
            session.getRequest().getUserSettingsFile(),
            session.getRequest().getGlobalSettingsFile())) {
      if (file != null) {
        credentials.add(absolute(file));
      }
    }
    for (Server server : session.getRequest().getServers()) {
      if (server.getPrivateKey() != null) {
        credentials.add(absolute(new File(server.getPrivateKey())));
      }
    }
    // Not every directory with a POM and a target is a module: it may be a fixture of a test.
    Once<Set<Path>> modules =
        new Once<>(
            () ->
                new Workspaces(session)
                    .modulesBelow(found).stream()
                        .map(Directories::real)
                        .collect(Collectors.toSet()));
    return new Layout(
        workspace,
        alias,
        module,
        rebased(buildDirectoryOf(project), typedModule, module),
        rebased(absolute(session.getRequest().getLocalRepositoryPath()), alias, workspace),
        directory ->
            buildDirectories.contains(directory)
                || (directory.endsWith("target")
                    && Files.exists(directory.resolveSibling("pom.xml"))
                    && modules.get().contains(Directories.parentOf(directory))),
        directory -> modules.get().stream().anyMatch(other -> other.startsWith(directory)),
        credentials,
        null);
  }

  private static Path rebased(Path path, Path from, Path to) {
    return path.startsWith(from) ? to.resolve(from.relativize(path)) : path;
  }

  private static Map<String, String> toMap(Properties properties) {
    Map<String, String> map = new HashMap<>();
    for (String name : properties.stringPropertyNames()) {
      map.put(name, properties.getProperty(name));
    }
    return map;
  }

  /** A value that is worked out when it is first wanted. */
  private static final class Once<T> {
    private final Supplier<T> source;
    private @Nullable T value;

    Once(Supplier<T> source) {
      this.source = source;
    }

    synchronized T get() {
      if (value == null) {
        value = source.get();
      }
      return value;
    }
  }
}
