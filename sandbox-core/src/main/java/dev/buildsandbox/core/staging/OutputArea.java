package dev.buildsandbox.core.staging;

import dev.buildsandbox.core.base.Progress;
import java.io.Closeable;
import java.io.IOException;
import java.util.Collection;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * Where a declared action's outputs are while its command runs. It is opened just before the
 * command starts.
 */
public sealed interface OutputArea extends Closeable permits StagedArea, InPlaceArea {
  /**
   * What a command left.
   *
   * @param neighbours other files among the outputs. A command may have skipped work because they
   *     were there, so its result only stands while they are.
   * @param unreadNeighbours such files of which only the presence counts
   * @param usedUp files that it changed and the result cannot stand for, so that it must not be
   *     reused
   */
  record Aftermath(
      Collector.Collected collected,
      SortedSet<String> neighbours,
      SortedSet<String> unreadNeighbours,
      SortedSet<String> usedUp) {
    public static Aftermath of(Collector.Collected collected) {
      return new Aftermath(collected, new TreeSet<>(), new TreeSet<>(), new TreeSet<>());
    }
  }

  Baseline baseline();

  Aftermath finish(Collector collector, boolean succeeded, Progress progress) throws IOException;

  /** Whether the command itself wrote to this workspace path, and did no harm to an input. */
  boolean isOwnWrite(String name) throws IOException;

  @Override
  default void close() throws IOException {}

  /** Takes away outputs that nobody must see. */
  void withdraw(Collection<String> outputs) throws IOException;
}
