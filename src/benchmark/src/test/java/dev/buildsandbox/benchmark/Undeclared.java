package dev.buildsandbox.benchmark;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A step without declarations that goes through a node_modules of 30,000 files, as a bundler would.
 */
record Undeclared(Path scratch) {
  private static final String SCRIPT =
      "find node_modules src -type f -exec cat {} + | cksum > target/out/bundle";

  void measure() throws IOException {
    row("nothing changed", Workload.Change.NOTHING, "up-to-date");
    row("after `clean`", Workload.Change.CLEAN, "from-cache");
    row("one source changed", Workload.Change.ONE_INPUT, "executed");
  }

  private void row(String title, Workload.Change change, String outcome) throws IOException {
    Workload workload =
        new Workload(
            "undeclared",
            title,
            1,
            10,
            change,
            outcome,
            "mkdir node_modules; cd node_modules; " + Workload.creating(30_000),
            List.of(new Workload.Step("step", SCRIPT, "<cache>true</cache>")));
    List<Samples.Measurement> builds = new ArrayList<>();
    for (Contender.Kind kind :
        List.of(Contender.Kind.SANDBOX, Contender.Kind.EXEC, Contender.Kind.FLOOR)) {
      Contender contender = new Contender(kind, workload, scratch);
      contender.jvmOptions = Scaling.SMALL_HEAP;
      builds.add(contender.warmedUp()::time);
    }
    List<Samples> times = Samples.inTurns(builds);
    Samples exec = times.get(1);
    System.out.println(
        "| "
            + String.join(
                " | ",
                "Beside 30,000 files, " + title,
                exec.millis(),
                times.get(0).over(exec),
                "",
                times.get(2).over(exec))
            + " |");
  }
}
