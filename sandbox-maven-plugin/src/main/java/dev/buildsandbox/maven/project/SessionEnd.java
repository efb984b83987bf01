package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.engine.BuildContext;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import org.apache.maven.execution.AbstractExecutionListener;
import org.apache.maven.execution.ExecutionListener;
import org.apache.maven.execution.MavenSession;

/** Runs work after the last module, with or without the build extension. */
public final class SessionEnd {
  private SessionEnd() {}

  public static void finish(MavenSession session, BuildContext build) {
    if (build.needsFinishing()) {
      then(session, "chores of " + System.identityHashCode(build), build::finish);
    }
  }

  /** Does nothing if work of this name is waiting already. */
  public static void then(MavenSession session, String name, Runnable work) {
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
              work.run();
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
