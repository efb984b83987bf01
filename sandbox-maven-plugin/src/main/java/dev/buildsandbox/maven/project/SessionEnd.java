package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.engine.BackgroundStoring;
import dev.buildsandbox.core.engine.BuildContext;
import dev.buildsandbox.core.step.Layout;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.apache.maven.execution.AbstractExecutionListener;
import org.apache.maven.execution.ExecutionEvent;
import org.apache.maven.execution.ExecutionListener;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.plugin.MojoExecution;

/** Runs work after the last module, and between Mojos, with or without the build extension. */
public final class SessionEnd {
  private SessionEnd() {}

  public static void finish(MavenSession session, BuildContext build) {
    if (build.needsFinishing()) {
      unfinished(session).putIfAbsent(System.identityHashCode(build), build.storing()::finishAll);
      listen(
          session,
          "chores of " + System.identityHashCode(build),
          next -> finishManifests(build.storing(), next),
          build::finish);
    }
  }

  /**
   * The work finds all manifests finished. This does nothing if work of this name is waiting
   * already.
   */
  public static void then(MavenSession session, String name, Runnable work) {
    listen(
        session,
        name,
        next -> {},
        () -> {
          unfinished(session).values().forEach(Runnable::run);
          work.run();
        });
  }

  private static Map<Integer, Runnable> unfinished(MavenSession session) {
    return new BuildState(session)
        .shared("unfinished manifests", new ConcurrentHashMap<Integer, Runnable>());
  }

  /** Between two Mojos, a change in the build directory disturbs neither. */
  private static void finishManifests(BackgroundStoring storing, MojoExecution next) {
    if (!storing.isIdle() && needsManifests(next)) {
      storing.finishAll();
    } else {
      storing.finishStored();
    }
  }

  /** Our own goals read them, and so may a Mojo whose configuration names their directory. */
  private static boolean needsManifests(MojoExecution next) {
    return (ConfiguredStep.ARTIFACT.equals(next.getArtifactId())
            && !List.of("exec", "java").contains(next.getGoal()))
        || String.valueOf(next.getConfiguration()).contains("/" + Layout.MANIFESTS);
  }

  private static void listen(
      MavenSession session, String name, Consumer<MojoExecution> beforeMojo, Runnable atEnd) {
    if (!new BuildState(session).told().add("at the end: " + name)) {
      return;
    }
    synchronized (session.getRequest()) {
      ExecutionListener earlier =
          requireNonNullElse(
              session.getRequest().getExecutionListener(), new AbstractExecutionListener());
      InvocationHandler handler =
          (proxy, method, arguments) -> {
            if (method.getName().equals("sessionEnded")) {
              atEnd.run();
            } else if (method.getName().equals("mojoStarted")) {
              beforeMojo.accept(((ExecutionEvent) arguments[0]).getMojoExecution());
            }
            try {
              return method.invoke(earlier, arguments);
            } catch (InvocationTargetException e) {
              throw requireNonNullElse(e.getCause(), e);
            }
          };
      session
          .getRequest()
          .setExecutionListener(
              (ExecutionListener)
                  Proxy.newProxyInstance(
                      ExecutionListener.class.getClassLoader(),
                      new Class<?>[] {ExecutionListener.class},
                      handler));
    }
  }
}
