package dev.buildsandbox.core.thread;

import dev.buildsandbox.core.base.SandboxException;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/**
 * A call in this JVM that a stored result can stand for. Each row is a tag and its fields.
 *
 * @param <T> what it returns
 */
public interface Call<T> {
  /** Makes the call as it would be made without this plugin. */
  T perform() throws Exception;

  /**
   * Comes just before a call that is observed. It opens the taps that this needs besides those on
   * the JDK, and adds each to the list.
   */
  default void prepare(List<Tap> taps) throws ReflectiveOperationException, IOException {}

  /** Why a call that has returned this has failed all the same. */
  default Optional<String> failureIn(T result) {
    return Optional.empty();
  }

  /**
   * Returns the rows from which {@link #repeat} does all that the call did in memory. It throws a
   * {@link SandboxException} with the reason if there can be none.
   */
  List<List<String>> describe(T result) throws ReflectiveOperationException, IOException;

  /** Takes those rows, after the ones for the output that went through this call's own taps. */
  T repeat(List<List<String>> rows) throws ReflectiveOperationException;
}
