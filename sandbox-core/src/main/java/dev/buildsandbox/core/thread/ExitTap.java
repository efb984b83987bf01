package dev.buildsandbox.core.thread;

import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** Objects if a step leaves work for the end of the JVM, which a hit could not do. */
final class ExitTap {
  /** These hooks only stop the library's own threads, and release its own locks. */
  private static final String TIDIES_ONLY_ITSELF = "org.eclipse.jgit.";

  private ExitTap() {}

  static Runnable installForFiles() throws ReflectiveOperationException {
    Class<?> owner = Class.forName("java.io.DeleteOnExitHook");
    PrivateField files = PrivateField.of(owner, "files");
    synchronized (owner) {
      Set<String> original = files.get(Set.class);
      Set<String> tapped = new Doomed();
      tapped.addAll(original);
      Runnable undo = files.swap(tapped);
      return () -> {
        synchronized (owner) {
          original.addAll(tapped);
          undo.run();
        }
      };
    }
  }

  static Runnable installForHooks() throws ReflectiveOperationException {
    Class<?> owner = Class.forName("java.lang.ApplicationShutdownHooks");
    PrivateField hooks = PrivateField.of(owner, "hooks");
    synchronized (owner) {
      Map<Thread, Thread> original = hooks.get(Map.class);
      Map<Thread, Thread> tapped = new Hooks();
      tapped.putAll(original);
      Runnable undo = hooks.swap(tapped);
      return () -> {
        synchronized (owner) {
          original.clear();
          original.putAll(tapped);
          undo.run();
        }
      };
    }
  }

  private static final class Doomed extends LinkedHashSet<String> {
    @Override
    public boolean add(String file) {
      Witness.object("it asked for " + file + " to be deleted when Maven ends");
      return super.add(file);
    }
  }

  private static final class Hooks extends IdentityHashMap<Thread, Thread> {
    @Override
    public Thread put(Thread key, Thread hook) {
      if (Stream.of(new Throwable().getStackTrace())
          .noneMatch(frame -> frame.getClassName().startsWith(TIDIES_ONLY_ITSELF))) {
        Witness.object("it added a shutdown hook");
      }
      return super.put(key, hook);
    }
  }
}
