package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.inspect.UncachedExecution;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.step.StepId;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ConcurrentMap;
import org.apache.maven.execution.MavenSession;
import org.jspecify.annotations.Nullable;

/**
 * What lasts for one build. Modules can load copies of this plugin that share no class, so values
 * are of the JDK's types unless their key is a class.
 */
public final class BuildState {
  private static final String KEY = "dev.buildsandbox.state";

  private final ConcurrentMap<Object, Object> values;

  @SuppressWarnings("unchecked") // Only this class stores under the key.
  public BuildState(MavenSession session) {
    Map<String, Object> data = session.getRequest().getData();
    synchronized (data) {
      data.putIfAbsent(KEY, new ConcurrentHashMap<>());
      values = (ConcurrentMap<Object, Object>) requireNonNull(data.get(KEY));
    }
  }

  /** The value under the key, which is the given one if there was none. */
  @SuppressWarnings("unchecked") // Each key has one type.
  public <T> T shared(Object key, T initial) {
    return (T) requireNonNullElse(values.putIfAbsent(key, initial), initial);
  }

  <T> @Nullable T find(Class<T> key) {
    return key.cast(values.get(key));
  }

  /** The topics that have been dealt with. */
  public Set<String> told() {
    return shared("told", ConcurrentHashMap.<String>newKeySet());
  }

  public void record(Manifest manifest) {
    rowsOf("results").add(StepRow.of(manifest).cells());
  }

  public List<StepRow> results() {
    return rowsOf("results").stream().map(StepRow::parse).toList();
  }

  public void recordUncached(StepId execution, long millis, String why) {
    rowsOf("passed over").add(List.of(execution.qualified(), Long.toString(millis), why));
  }

  public List<UncachedExecution> uncached() {
    return rowsOf("passed over").stream()
        .map(row -> new UncachedExecution(row.get(0), Long.parseLong(row.get(1)), row.get(2)))
        .toList();
  }

  private Queue<List<String>> rowsOf(String kind) {
    return shared(kind, new ConcurrentLinkedQueue<List<String>>());
  }

  /** The advice that steps have given after a miss. */
  public Queue<String> advice() {
    return shared("advice", new ConcurrentLinkedQueue<String>());
  }
}
