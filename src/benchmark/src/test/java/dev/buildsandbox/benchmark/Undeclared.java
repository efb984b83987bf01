package dev.buildsandbox.benchmark;

import dev.buildsandbox.core.base.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Steps without declarations. */
record Undeclared(Path scratch) {
  /** It goes through a node_modules of 30,000 files, as a bundler would. */
  void manyFiles() throws IOException {
    bundling("nothing changed", Workload.Change.NOTHING, "up-to-date");
    bundling("after `clean`", Workload.Change.CLEAN, "from-cache");
    bundling("one source changed", Workload.Change.ONE_INPUT, "executed");
  }

  void archive() throws IOException {
    row(
        "`jar` packs Maven's own jars, and one source changed",
        Workload.Change.ONE_INPUT,
        "executed",
        "cp -r " + Words.shellWord(System.getProperty("maven.home") + "/lib") + " .",
        "jar cf target/out/all.jar lib src");
  }

  private void bundling(String title, Workload.Change change, String outcome) throws IOException {
    row(
        "Beside 30,000 files, " + title,
        change,
        outcome,
        "mkdir node_modules; cd node_modules; " + Workload.creating(30_000),
        "find node_modules src -type f -exec cat {} + | cksum > target/out/bundle");
  }

  private void row(
      String title, Workload.Change change, String outcome, String preparation, String script)
      throws IOException {
    Workload workload =
        new Workload(
            "undeclared",
            title,
            1,
            10,
            change,
            outcome,
            preparation,
            List.of(new Workload.Step("step", script, "<cache>true</cache>")));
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
                " | ", title, exec.millis(), times.get(0).over(exec), "", times.get(2).over(exec))
            + " |");
  }
}
