package dev.buildsandbox.core.thread;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Stands behind {@code System.getenv}, and tells the witnesses what is looked up. */
final class VariableTap extends AbstractMap<String, String> {
  private final Map<String, String> original;

  private VariableTap(Map<String, String> original) {
    this.original = original;
  }

  /**
   * Only fields inside the JDK's table and its view are replaced, because compiled code holds on to
   * those two themselves.
   */
  static Runnable install() throws ReflectiveOperationException {
    PrivateField inner = PrivateField.of(System.getenv(), "m");
    Map<Object, Object> table =
        PrivateField.of(Class.forName("java.lang.ProcessEnvironment"), "theEnvironment")
            .get(Map.class);
    List<PrivateField> views = new ArrayList<>();
    for (String name : List.of("keySet", "entrySet", "values")) {
      views.add(PrivateField.of(System.getenv(), name));
    }
    Entries entries = new Entries(table.entrySet());
    Runnable restoreEntries = PrivateField.of(table, "entrySet").swap(entries);
    if (new ProcessBuilder().environment().isEmpty() || !entries.wasUsed) {
      restoreEntries.run();
      throw new NoSuchMethodException("the way in which this JDK copies its variables");
    }
    List<Runnable> undo =
        List.of(inner.swap(new VariableTap(inner.get(Map.class))), restoreEntries);
    views.forEach(view -> view.set(null));
    return () -> {
      undo.forEach(Runnable::run);
      views.forEach(view -> view.set(null));
    };
  }

  private static void note(@Nullable Object key) {
    for (Witness witness : Witness.concerned()) {
      if (key instanceof String name) {
        witness.variables.merge(name, 1, Integer::sum);
      }
    }
  }

  private static void noteAll() {
    for (Witness witness : Witness.concerned()) {
      witness.readAllVariables = true;
    }
  }

  @Override
  public @Nullable String get(Object name) {
    note(name);
    return original.get(name);
  }

  @Override
  public boolean containsKey(Object name) {
    note(name);
    return original.containsKey(name);
  }

  /** The JDK keeps this view for all callers, so only its use counts. */
  @Override
  public Set<Map.Entry<String, String>> entrySet() {
    return new AbstractSet<>() {
      @Override
      public Iterator<Map.Entry<String, String>> iterator() {
        noteAll();
        return original.entrySet().iterator();
      }

      @Override
      public int size() {
        note(Witness.VARIABLE_NAMES);
        return original.size();
      }
    };
  }

  /** {@code ProcessBuilder.environment} goes through these to copy the table. */
  private static final class Entries extends AbstractSet<Map.Entry<Object, Object>> {
    private final Set<Map.Entry<Object, Object>> original;
    private volatile boolean wasUsed;

    Entries(Set<Map.Entry<Object, Object>> original) {
      this.original = original;
    }

    @Override
    public Iterator<Map.Entry<Object, Object>> iterator() {
      wasUsed = true;
      noteAll();
      return original.iterator();
    }

    @Override
    public int size() {
      return original.size();
    }
  }
}
