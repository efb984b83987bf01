package dev.buildsandbox.core.staging;

import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.key.World;
import dev.buildsandbox.core.recording.RunRecord;
import java.io.Closeable;
import java.io.IOException;
import java.util.Collection;

/**
 * Where a declared step's outputs are while its command runs. It is opened just before the command
 * starts.
 */
public sealed interface OutputArea extends Closeable permits StagedArea, InPlaceArea {

  Baseline baseline();

  /** Adds to the record what the command produced, and what it depended on among its outputs. */
  void finish(Collector collector, World world, Progress progress, RunRecord.Builder record)
      throws IOException;

  /** Whether the command itself wrote to this workspace path, and did no harm to an input. */
  boolean isOwnWrite(String name) throws IOException;

  @Override
  default void close() throws IOException {}

  /** Takes away outputs that nobody must see. */
  void withdraw(Collection<String> outputs) throws IOException;
}
