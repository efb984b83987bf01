package dev.buildsandbox.core.engine;

import dev.buildsandbox.core.recording.RunRecord;
import java.io.IOException;

/** Sees how a run ends, before anything of it is published. */
interface RunListener {
  RunListener NONE = new RunListener() {};

  default void onEnd(RunRecord run) throws IOException {}

  /** The plugin that started the process has ended it, as Ant does after a time-out. */
  default void onCutOff() {}
}
