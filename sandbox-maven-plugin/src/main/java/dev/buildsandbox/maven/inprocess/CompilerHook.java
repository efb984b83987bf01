package dev.buildsandbox.maven.inprocess;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.thread.CallRun;
import dev.buildsandbox.core.thread.PrivateField;
import java.lang.reflect.Method;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** Gives the compiler's Mojo a javac whose calls are steps. The Mojo itself runs as always. */
final class CompilerHook {
  /** It has a new file manager and a new class loader for annotation processors in each call. */
  private static final String JAVAC = "org.codehaus.plexus.compiler.javac.JavacCompiler";

  private CompilerHook() {}

  static void install(RunningMojo running) {
    try {
      PrivateField field = PrivateField.of(running.mojo(), "compilerManager");
      Object manager = field.get(Object.class);
      field.set(
          Proxies.of(
              field.type(),
              (proxy, method, arguments) -> {
                Object found = Proxies.forward(manager, method, arguments);
                return found != null && method.getName().equals("getCompiler")
                    ? around(found, method.getReturnType(), running)
                    : found;
              }));
    } catch (NoSuchFieldException | IllegalArgumentException e) {
      running.passOver(
          "version "
              + running.execution().getVersion()
              + " of its plugin calls the compiler in a way that this release does not know");
    }
  }

  /** Asks the Mojo's manager for the compiler that the Mojo would ask for. */
  static Optional<String> obstacleFor(Object mojo) throws Exception {
    Object manager = PrivateField.of(mojo, "compilerManager").get(Object.class);
    String id = PrivateField.of(mojo, "compilerId").get(String.class);
    Method getCompiler = manager.getClass().getMethod("getCompiler", String.class);
    return obstacleIn(requireNonNull(Proxies.forward(manager, getCompiler, new Object[] {id})));
  }

  private static Optional<String> obstacleIn(Object compiler) {
    if (!compiler.getClass().getName().equals(JAVAC)) {
      return Optional.of(
          "its compiler is "
              + compiler.getClass().getName()
              + ", and only the usual javac is known");
    }
    return Stream.of(compiler.getClass().getMethods())
            .anyMatch(method -> method.getName().equals("performCompile"))
        ? Optional.empty()
        : Optional.of("its plugin is older than version 3.0. Give the POM a newer one");
  }

  private static Object around(Object compiler, Class<?> type, RunningMojo running) {
    Optional<String> obstacle = obstacleIn(compiler);
    if (obstacle.isPresent()) {
      running.passOver(obstacle.get());
      return compiler;
    }
    return Proxies.of(
        type,
        (proxy, method, arguments) -> {

          // A forked javac belongs to sandbox.adopt.forks.
          if (!method.getName().equals("performCompile")
              || Objects.equals(Proxies.call(arguments[0], "isFork"), true)) {
            return Proxies.forward(compiler, method, arguments);
          }
          CompilerCall call = new CompilerCall(compiler, method, arguments[0]);
          return running.run(() -> call.plan(running), call, new CallRun.Listener() {});
        });
  }
}
