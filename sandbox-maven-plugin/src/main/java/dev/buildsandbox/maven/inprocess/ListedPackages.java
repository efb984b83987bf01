package dev.buildsandbox.maven.inprocess;

import dev.buildsandbox.core.thread.PrivateField;
import java.lang.reflect.Proxy;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import javax.tools.JavaCompiler;
import javax.tools.StandardLocation;
import javax.tools.ToolProvider;

/**
 * Learns from javac's file manager which packages it lists on the class path. It stays javac's own,
 * because Lombok and Error Prone insist on that.
 */
final class ListedPackages {
  private static final String INDEX = "pathsAndContainersByLocationAndRelativeDirectory";

  /** Under -T, a call may take the compiler that another has offered. */
  private static final ThreadLocal<ListedPackages> CURRENT = new ThreadLocal<>();

  private final Set<String> listed = ConcurrentHashMap.newKeySet();

  /** Each is a directory with a slash at its end. Empty if they are not known. */
  Optional<Set<String>> all() {
    return listed.isEmpty() ? Optional.empty() : Optional.of(listed);
  }

  /**
   * Offers Plexus a compiler for its next call on this thread, and returns what takes that back.
   */
  @SuppressWarnings("ReferenceEquality")
  Runnable watch(Object plexus) {
    JavaCompiler javac = ToolProvider.getSystemJavaCompiler();
    Optional<List<Object>> pool = javac == null ? Optional.empty() : poolOf(plexus);
    if (pool.isEmpty()) {
      return () -> {};
    }
    Object offered =
        Proxies.of(
            JavaCompiler.class,
            (proxy, method, arguments) -> {
              Object result =
                  method.getName().equals("equals")
                      ? proxy == arguments[0]
                      : Proxies.forward(javac, method, arguments);
              ListedPackages current = CURRENT.get();
              if (result != null
                  && current != null
                  && method.getName().equals("getStandardFileManager")) {
                current.tap(result);
              }
              return result;
            });
    CURRENT.set(this);
    synchronized (pool.get()) {
      pool.get().add(0, offered);
    }
    return () -> {
      CURRENT.remove();
      withdrawOneFrom(pool.get());
    };
  }

  /** Plexus has put the one that it took at the end. It locks the list to take one. */
  private static void withdrawOneFrom(List<Object> pool) {
    synchronized (pool) {
      pool.stream()
          .filter(compiler -> Proxy.isProxyClass(compiler.getClass()))
          .findFirst()
          .ifPresent(pool::remove);
    }
  }

  private static Optional<List<Object>> poolOf(Object plexus) {
    try {
      Object tools;
      try {
        tools = PrivateField.of(plexus, "inProcessCompiler").get(Object.class);
      } catch (NoSuchFieldException older) {
        tools =
            plexus
                .getClass()
                .getClassLoader()
                .loadClass(plexus.getClass().getPackageName() + ".JavaxToolsCompiler");
      }
      List<Object> pool = PrivateField.of(tools, "JAVA_COMPILERS").get(List.class);
      return Optional.of(pool);
    } catch (ReflectiveOperationException e) {
      return Optional.empty();
    }
  }

  private void tap(Object fileManager) {
    try {
      PrivateField.of(fileManager, INDEX).set(new ByLocation());
    } catch (NoSuchFieldException | ClassCastException e) {
      // All names in a jar count then.
    }
  }

  private final class ByLocation extends HashMap<Object, Map<Object, Object>> {
    @Override
    public Map<Object, Object> computeIfAbsent(
        Object location, Function<? super Object, ? extends Map<Object, Object>> index) {
      return super.computeIfAbsent(
          location,
          absent ->
              location.equals(StandardLocation.CLASS_PATH)
                  ? new ByPackage(index.apply(absent))
                  : index.apply(absent));
    }
  }

  private final class ByPackage extends HashMap<Object, Object> {
    ByPackage(Map<Object, Object> index) {
      super(index);
    }

    @Override
    public Object computeIfAbsent(Object directory, Function<? super Object, ?> places) {
      try {
        listed.add(PrivateField.of(directory, "path").get(String.class));
      } catch (NoSuchFieldException e) {
        // It is so for every package, and the list stays empty.
      }
      return super.computeIfAbsent(directory, places);
    }
  }
}
