package dev.buildsandbox.benchmark;

import dev.buildsandbox.core.base.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** Steps without declarations. */
record Undeclared(Path scratch) {
  private static final String BUNDLING =
      "find node_modules src -type f -exec cat {} + | cksum > target/out/bundle";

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

  /** The plugin's own time in a miss, for some files or jars and for ten times as many. */
  void growthOfMisses() throws IOException {
    for (int files : List.of(9_000, 90_000)) {
      printOwnTime(
          files + " files",
          "mkdir node_modules; cd node_modules; " + Workload.creating(files),
          BUNDLING);
    }
    for (int jars : List.of(100, 1000)) {
      printOwnTime(
          jars + " jars",
          "mkdir lib; for i in $(seq "
              + jars
              + "); do { echo $i; cat "
              + Words.shellWord(System.getProperty("maven.home"))
              + "/lib/maven-model-3*.jar; } > lib/$i.jar; done",
          "cat src/0/0.c > target/out/seen; java -cp 'lib/*' Missing 2> /dev/null || true");
    }
  }

  private void printOwnTime(String title, String preparation, String script) throws IOException {
    List<Samples> times =
        measure(
            List.of(Contender.Kind.SANDBOX, Contender.Kind.EXEC),
            Workload.Change.ONE_INPUT,
            "executed",
            preparation,
            script);
    System.out.println(
        "| The plugin's own time in a miss with "
            + title
            + " | "
            + times.get(0).with(times.get(1), (ours, plain) -> ours - plain).millis()
            + " |");
  }

  private void bundling(String title, Workload.Change change, String outcome) throws IOException {
    row(
        "Beside 30,000 files, " + title,
        change,
        outcome,
        "mkdir node_modules; cd node_modules; " + Workload.creating(30_000),
        BUNDLING);
  }

  private void row(
      String title, Workload.Change change, String outcome, String preparation, String script)
      throws IOException {
    List<Samples> times =
        measure(
            List.of(Contender.Kind.SANDBOX, Contender.Kind.EXEC, Contender.Kind.FLOOR),
            change,
            outcome,
            preparation,
            script);
    Samples exec = times.get(1);
    System.out.println(
        "| "
            + String.join(
                " | ", title, exec.millis(), times.get(0).over(exec), "", times.get(2).over(exec))
            + " |");
  }

  private List<Samples> measure(
      List<Contender.Kind> kinds,
      Workload.Change change,
      String outcome,
      String preparation,
      String script)
      throws IOException {
    Workload workload =
        new Workload(
            "undeclared",
            "",
            1,
            10,
            change,
            outcome,
            preparation,
            List.of(new Workload.Step("step", script, "<cache>true</cache>")));
    List<Samples.Measurement> builds = new ArrayList<>();
    for (Contender.Kind kind : kinds) {
      Contender contender = new Contender(kind, workload, scratch);
      contender.jvmOptions = Scaling.SMALL_HEAP;
      builds.add(contender.warmedUp()::time);
    }
    return Samples.inTurns(builds);
  }
}
