package dev.buildsandbox.benchmark;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;

/** The engine's own time for a restore, with one stored result of the step and with 1,000. */
record ManyResults(Path scratch) {
  void measure() throws IOException {
    List<Samples> times = Samples.inTurns(List.of(restoring(1), restoring(1000)));
    System.out.println(
        "A restore among 1,000 results of the step, over one: " + times.get(1).over(times.get(0)));
  }

  private Samples.Measurement restoring(int results) {
    Project project =
        new Project(scratch.resolve("with-" + results))
            .inferred("mkdir -p target; cat in > target/out");
    for (int version = 0; version < results; version++) {
      project.write("in", "version " + version).expect(Outcome.EXECUTED);
    }
    project.write("in", "version 0");
    return () -> {
      long nanos = 0;
      for (int build = 0; build < 50; build++) {
        Directories.delete(project.path("target"));
        long start = System.nanoTime();
        project.expect(Outcome.FROM_CACHE);
        nanos += System.nanoTime() - start;
      }
      return nanos / 1e6;
    };
  }
}
