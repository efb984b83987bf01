package dev.buildsandbox.maven.inprocess;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.engine.EndedStep;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.fork.ForkHook;
import dev.buildsandbox.core.fork.ModuleUse;
import dev.buildsandbox.core.key.OwnSetting;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.core.thread.Call;
import dev.buildsandbox.core.thread.CallKey;
import dev.buildsandbox.core.thread.CallRun;
import dev.buildsandbox.core.thread.ThreadWork;
import dev.buildsandbox.maven.console.Colours;
import dev.buildsandbox.maven.console.MavenConsole;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.ConfiguredStep;
import dev.buildsandbox.maven.project.OtherExecution;
import dev.buildsandbox.maven.project.SessionEnd;
import java.io.IOException;
import java.net.URI;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.Mojo;
import org.apache.maven.plugin.MojoExecution;
import org.apache.maven.plugin.logging.Log;
import org.apache.maven.plugin.logging.SystemStreamLog;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.classworlds.realm.ClassRealm;

/** A Mojo that is about to run, and what it takes to make a step of its work. */
final class RunningMojo {
  /**
   * Works out the step. It throws a {@link SandboxException} with the reason if there can be none.
   */
  interface Planner {
    ThreadWork plan() throws IOException, ReflectiveOperationException;
  }

  private final Object mojo;
  private final MavenSession session;
  private final MavenProject project;
  private final MojoExecution execution;
  private final KnownMojo known;
  private final OtherExecution named;
  private final MavenConsole console;
  private final BuildModule module;
  private final long startMillis = System.currentTimeMillis();
  private Optional<String> whyPassedOver = Optional.empty();

  RunningMojo(Object mojo, MavenSession session, MojoExecution execution, KnownMojo known) {
    this.mojo = mojo;
    this.session = session;
    this.project = session.getCurrentProject();
    this.execution = execution;
    this.known = known;
    this.named =
        new OtherExecution(
            project,
            execution.getPlugin(),
            execution.getExecutionId(),
            execution.getGoal(),
            known.goals());
    this.console =
        new MavenConsole(log(), id().execution() + ": ", MavenConsole.Destination.LOG, session);
    this.module = BuildModule.shared(session, project, console);
  }

  Object mojo() {
    return mojo;
  }

  MavenSession session() {
    return session;
  }

  MavenProject project() {
    return project;
  }

  MojoExecution execution() {
    return execution;
  }

  KnownMojo known() {
    return known;
  }

  BuildModule module() {
    return module;
  }

  StepId id() {
    return named.id();
  }

  Log log() {
    return mojo instanceof Mojo usual ? usual.getLog() : new SystemStreamLog();
  }

  ClassLoader loader() {
    return mojo.getClass().getClassLoader();
  }

  boolean isCovered() {
    return execution.getGoal().matches(known.goals())
        && named.whyLeftAlone(module.settings(), Setting.ADOPT_MOJOS).isEmpty();
  }

  /** Each setting is given as its texts, of which only a digest is kept. */
  CallKey keyOf(
      String name,
      Map<String, List<String>> given,
      SortedMap<String, List<Path>> paths,
      SortedMap<String, String> earlierResults) {
    SortedMap<String, String> settings = new TreeMap<>();
    given.forEach(
        (setting, texts) -> settings.put(setting, Fork.digestOf(texts, module.layout()).hex()));
    settings.put(
        OwnSetting.PLUGIN.key, execution.getPlugin().getKey() + ":" + execution.getVersion());
    // Some keep the local repository in there too.
    Optional.ofNullable(System.getProperty("maven.home"))
        .ifPresent(
            home ->
                paths.put(
                    CallKey.HOME,
                    Stream.of("boot", "conf", "lib")
                        .map(part -> Directories.real(Path.of(home, part).toAbsolutePath()))
                        .toList()));
    return new CallKey(
        name,
        Directories.real(Path.of("").toAbsolutePath()),
        settings,
        code(),
        paths,
        earlierResults);
  }

  private List<Path> code() {
    List<URL> urls = new ArrayList<>(List.of(((URLClassLoader) loader()).getURLs()));
    // Every plugin of a module can see that module's extensions.
    Stream.ofNullable(project.getClassRealm())
        .flatMap(realm -> realm.getImportRealms().stream())
        .filter(
            realm ->
                realm.getId().startsWith("extension>")
                    && !realm.getId().contains(ConfiguredStep.KEY))
        .sorted(Comparator.comparing(ClassRealm::getId))
        .forEach(realm -> Collections.addAll(urls, realm.getURLs()));
    List<Path> jars =
        urls.stream().map(url -> Directories.real(Path.of(URI.create(url.toString())))).toList();
    for (Path jar : jars) {
      if (!Files.isRegularFile(jar)) {
        throw new SandboxException(
            "its plugin depends on " + module.layout().nameOf(jar) + ", which is no jar");
      }
    }
    return jars;
  }

  /**
   * Returns or throws what the call does. The listener hears of the step's end, and of a run
   * without it.
   */
  <T> T run(Planner planner, Call<T> call, CallRun.Listener listener) throws Exception {
    StepContext context;
    ModuleUse use;
    try {
      context = CalledStep.contextOf(id(), planner.plan(), module, console);
      // Where the plugin's processes are steps too, the module is taken already.
      use =
          ForkHook.isMarked()
              ? null
              : ModuleUse.begin(context.home(), module.layout().buildDirectory());
    } catch (IOException | ReflectiveOperationException | RuntimeException e) {
      passOver(SandboxException.messageOf(e).replaceFirst("\\.$", ""));
      listener.passedOver("");
      return call.perform();
    }
    try (use) {
      return CallRun.run(
          context,
          call,
          new CallRun.Listener() {
            @Override
            public void ended(EndedStep step) {
              listener.ended(step);
              step.whenFinished(module.state()::record);
              console.info(Colours.summaryOf(step.manifest()));
              SessionEnd.finish(session, context.build());
            }

            @Override
            public void passedOver(String why) {
              passOver(why);
              listener.passedOver(why);
            }

            @Override
            public Optional<String> disturbance() {
              return use != null && use.isShared()
                  ? Optional.of(ModuleUse.SHARED)
                  : listener.disturbance();
            }
          });
    }
  }

  void passOver(String why) {
    console.info("runs without the cache, because " + why + ".");
    whyPassedOver = Optional.of(why);
  }

  /** Only now is it known what a Mojo without the cache has cost. */
  void end() {
    whyPassedOver.ifPresent(
        why -> module.state().recordUncached(id(), System.currentTimeMillis() - startMillis, why));
  }
}
