package dev.buildsandbox.maven.project;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.manifest.Manifest;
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
    results()
        .add(
            List.of(
                manifest.step(),
                Words.label(manifest.outcome()),
                Long.toString(manifest.durationMillis()),
                Long.toString(manifest.savedMillis()),
                Reason.summarize(manifest.reasons()),
                manifest.definition() == null ? "" : manifest.definition().isolation(),
                manifest.notCachedBecause(),
                manifest.recheck() == null ? "" : "rechecked",
                manifest.recheck() == null ? "" : Words.some(manifest.recheck().inWords(), 2)));
  }

  /**
   * For each step so far: its name, its outcome, the milliseconds spent and saved, its reasons, its
   * isolation, why it was not cached, whether it was rechecked, and what differed then.
   */
  public Queue<List<String>> results() {
    return shared("results", new ConcurrentLinkedQueue<List<String>>());
  }

  /**
   * For each execution of another plugin that ran without the cache and is no step: its name, the
   * milliseconds spent, and why.
   */
  public Queue<List<String>> passedOver() {
    return shared("passed over", new ConcurrentLinkedQueue<List<String>>());
  }

  /** The advice that steps have given after a miss. */
  public Queue<String> advice() {
    return shared("advice", new ConcurrentLinkedQueue<String>());
  }
}
