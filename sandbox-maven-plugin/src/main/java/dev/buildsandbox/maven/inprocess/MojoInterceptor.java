package dev.buildsandbox.maven.inprocess;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.thread.PrivateField;
import dev.buildsandbox.core.thread.ThreadWatch;
import dev.buildsandbox.maven.fork.ForkListener;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.BuildState;
import dev.buildsandbox.maven.project.Components;
import dev.buildsandbox.maven.project.ConfiguredStep;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.BuildPluginManager;
import org.apache.maven.plugin.MavenPluginManager;
import org.apache.maven.plugin.Mojo;
import org.apache.maven.plugin.MojoExecution;
import org.codehaus.plexus.PlexusContainer;
import org.jspecify.annotations.Nullable;

/** Sees each Mojo between its configuration and its run, since a listener could not skip one. */
public final class MojoInterceptor implements InvocationHandler {
  private final MavenPluginManager manager;
  private final Set<ClassLoader> olderLoaders;
  private final Map<Object, RunningMojo> runningByMojo =
      Collections.synchronizedMap(new IdentityHashMap<>());

  private MojoInterceptor(MavenPluginManager manager, Set<ClassLoader> olderLoaders) {
    this.manager = manager;
    this.olderLoaders = olderLoaders;
  }

  /** Steps in for this build, if a module asks for that. */
  public static void begin(MavenSession session, PlexusContainer container, Reporter reporter) {
    Optional<BuildModule> asking =
        session.getProjects().stream()
            .map(project -> BuildModule.shared(session, project, reporter))
            .filter(module -> module.settings().adopts(Setting.ADOPT_MOJOS))
            .findFirst();
    // A build can have this extension twice, from .mvn and from its POM.
    if (asking.isEmpty() || !asking.get().state().told().add("mojo interceptor")) {
      return;
    }
    ForkListener.warnOfUnknownNames(asking.get(), reporter);
    problemIn(asking.get())
        .or(() -> install(session, container))
        .ifPresent(
            why ->
                reporter.warn(
                    ConfiguredStep.ARTIFACT
                        + ": the compiler and the checkers run without the cache, because "
                        + why
                        + "."));
  }

  /** Why nothing that runs inside Maven can become a step in this build. */
  public static Optional<String> problemIn(BuildModule module) {
    return module.problemWithAdoption(ThreadWatch::bind);
  }

  /** Leaves a build daemon as it was. */
  public static void end(MavenSession session) {
    undoIn(session).forEach(Runnable::run);
  }

  private static Optional<String> install(MavenSession session, PlexusContainer container) {
    try {
      PrivateField field =
          PrivateField.of(Components.get(session, BuildPluginManager.class), "mavenPluginManager");
      Set<ClassLoader> older = new HashSet<>(container.getContainerRealm().getWorld().getRealms());
      undoIn(session)
          .add(
              field.swap(
                  Proxies.of(
                      MavenPluginManager.class,
                      new MojoInterceptor(field.get(MavenPluginManager.class), older))));
      return Optional.empty();
    } catch (NoSuchFieldException e) {
      return Optional.of(
          "this Maven, or one of its extensions, starts Mojos in a way that this release does not know");
    }
  }

  private static Queue<Runnable> undoIn(MavenSession session) {
    return new BuildState(session)
        .shared(MojoInterceptor.class, new ConcurrentLinkedQueue<Runnable>());
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
    if (method.getName().equals("releaseMojo")) {
      if (arguments[0] instanceof CachedMojo cached) {
        arguments[0] = cached.original();
      }
      Optional.ofNullable(runningByMojo.remove(arguments[0])).ifPresent(RunningMojo::end);
    }
    Object result = Proxies.forward(manager, method, arguments);
    return result != null
            && method.getName().equals("getConfiguredMojo")
            && arguments[1] instanceof MavenSession session
            && arguments[2] instanceof MojoExecution execution
        ? adopt(result, session, execution)
        : result;
  }

  private Object adopt(Object mojo, MavenSession session, MojoExecution execution) {
    Optional<KnownMojo> known =
        execution.getPlugin() == null
            ? Optional.empty()
            : KnownMojo.of(execution.getPlugin().getKey());
    if (known.isEmpty() || known.get().readers().containsKey(execution.getGoal())) {
      return mojo;
    }
    RunningMojo running = new RunningMojo(mojo, session, execution, known.get());
    runningByMojo.put(mojo, running);
    if (known.get().isCompiler()) {
      if (running.isCovered()) {
        CompilerHook.install(running);
      }
      return mojo;
    }
    LoaderHistory history = LoaderHistory.of(running, olderLoaders.contains(running.loader()));
    if (running.isCovered() && mojo instanceof Mojo original) {
      return new CachedMojo(original, running, history);
    }
    history.noteUnobserved(running.id());
    return mojo;
  }
}
