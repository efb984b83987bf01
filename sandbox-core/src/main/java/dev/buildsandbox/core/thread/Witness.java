package dev.buildsandbox.core.thread;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ForkJoinWorkerThread;

/** What the threads of one step do in this JVM that no system call shows. Thread-safe. */
public final class Witness {
  /** Stands for the names of all variables, as in the report of a JVM's agent. */
  static final String VARIABLE_NAMES = "=names";

  private static final InheritableThreadLocal<Witness> OWN = new InheritableThreadLocal<>();
  private static final List<Witness> RUNNING = new CopyOnWriteArrayList<>();

  /** Set while a line is passed on, since Maven 4 turns what is printed into lines of its log. */
  private static final ThreadLocal<Boolean> IS_PASSING = new ThreadLocal<>();

  /** How often each name was looked up. */
  final Map<String, Integer> variables = new ConcurrentHashMap<>();

  volatile boolean readAllVariables;

  /** The names are those of {@link PropertySource}. */
  final Set<String> properties = ConcurrentHashMap.newKeySet();

  final Set<String> changedProperties = ConcurrentHashMap.newKeySet();

  /** For each piece of output its channel and its text. */
  final Queue<List<String>> output = new ConcurrentLinkedQueue<>();

  final Queue<String> objections = new ConcurrentLinkedQueue<>();
  volatile boolean hasOverlapped;
  private volatile boolean hasEnded;

  /**
   * The steps that this thread may be working for. A thread that is shared, or left from an earlier
   * step, may work for any.
   */
  static List<Witness> concerned() {
    Witness own = OWN.get();
    if (Thread.currentThread() instanceof ForkJoinWorkerThread || (own != null && own.hasEnded)) {
      return RUNNING;
    }
    return own == null ? List.of() : List.of(own);
  }

  /** Lets some output pass, and notes it if this is a step's thread. */
  public static void pass(String channel, String text, Runnable passing) {
    Witness own = OWN.get();
    if (own == null || own.hasEnded || IS_PASSING.get() != null) {
      passing.run();
      return;
    }
    own.output.add(List.of(channel, text));
    IS_PASSING.set(true);
    try {
      passing.run();
    } finally {
      IS_PASSING.remove();
    }
  }

  /**
   * The names that were asked for. Some libraries copy the variables by asking for one after the
   * other, which is no such question.
   */
  Set<String> variablesAskedFor() {
    Set<String> all = System.getenv().keySet();
    int copies =
        readAllVariables
            ? all.stream().mapToInt(name -> variables.getOrDefault(name, 0)).min().orElse(0)
            : 0;
    Set<String> asked = new HashSet<>(variables.keySet());
    asked.removeIf(name -> all.contains(name) && variables.getOrDefault(name, 0) <= copies);
    return asked;
  }

  static void object(String why) {
    for (Witness witness : concerned()) {
      witness.objections.add(why);
    }
  }

  void begin() {
    synchronized (Witness.class) {
      RUNNING.add(this);
      if (RUNNING.size() > 1) {
        RUNNING.forEach(each -> each.hasOverlapped = true);
      }
    }
  }

  /** Holds for this thread, and for those that it creates. */
  void followThisThread() {
    OWN.set(this);
  }

  void end() {
    hasEnded = true;
    RUNNING.remove(this);
  }
}
