package dev.buildsandbox.core.run;

import dev.buildsandbox.core.files.Difference;
import dev.buildsandbox.core.recording.RunRecord;
import java.io.IOException;
import java.util.List;

/** Compares a run with the stored result whose place it takes. It is made before the run. */
public interface RunComparison {
  List<Difference> with(RunRecord run) throws IOException;
}
