package dev.buildsandbox.benchmark;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Times whole Maven processes beside the peers. docs/performance.md has the method and the figures.
 */
public final class Benchmark {
  private interface Case {
    void run(Path scratch) throws IOException;
  }

  private Benchmark() {}

  public static void main(String[] arguments) throws IOException {
    Map<String, Case> cases = new LinkedHashMap<>();
    Workload.ALL.forEach(
        workload -> cases.put(workload.name(), scratch -> besidePeers(workload, scratch)));
    cases.put("growth", scratch -> new Scaling(scratch).growth());
    cases.put("host", scratch -> new Scaling(scratch).hostFiles());
    cases.put("undeclared", scratch -> new Undeclared(scratch).manyFiles());
    cases.put("archive", scratch -> new Undeclared(scratch).archive());
    cases.put("scale", scratch -> new Undeclared(scratch).growthOfMisses());
    cases.put("job", scratch -> new SecondJob(scratch).measure());
    cases.put("tests", scratch -> new TestSuite(scratch).miss());
    cases.put("spring", scratch -> new SpringSuite(scratch).miss());
    cases.put("retests", scratch -> new TestSuite(scratch).hit());
    cases.put("forks", scratch -> new TestSuite(scratch).missWithTwoForks());
    cases.put("reforks", scratch -> new TestSuite(scratch).hitWithTwoForks());
    cases.put("reactor", scratch -> new TestSuite(scratch).reactor());
    cases.put("classes", scratch -> new Compiling(scratch).unchanged());
    cases.put("compile", scratch -> new Compiling(scratch).allChanged());
    cases.put("edit", scratch -> new Compiling(scratch).oneChanged());
    cases.put("lookup", scratch -> new Scaling(scratch).fullCache());
    cases.put("results", scratch -> new ManyResults(scratch).measure());
    cases.put("hashing", scratch -> new Scaling(scratch).hashing());
    cases.put("large", scratch -> new Scaling(scratch).largeFiles());
    cases.put("bulk", scratch -> new BulkRestore(scratch).measure());
    cases.put("remote", RemoteRestore::measure);
    if (!cases.keySet().containsAll(List.of(arguments))) {
      System.err.println("Choose from these cases: " + String.join(" ", cases.keySet()));
      System.exit(2);
    }
    System.out.println(
        "Medians of "
            + Samples.PAIRS
            + " pairs, with quartiles, on "
            + Runtime.getRuntime().availableProcessors()
            + " cores and Java "
            + Runtime.version());
    System.out.println(
        "| Case | exec-maven-plugin | sandbox-maven-plugin | Build cache extension | `mvn validate` |\n|---|---|---|---|---|");
    for (String name : arguments.length == 0 ? List.copyOf(cases.keySet()) : List.of(arguments)) {
      Path scratch = Files.createTempDirectory("sandbox-benchmark");
      try {
        cases.get(name).run(scratch);
      } finally {
        Directories.delete(scratch);
      }
    }
  }

  private static void besidePeers(Workload workload, Path scratch) throws IOException {
    List<Samples.Measurement> builds = new ArrayList<>();
    for (Contender.Kind kind :
        List.of(
            Contender.Kind.SANDBOX,
            Contender.Kind.EXEC,
            Contender.Kind.BUILD_CACHE,
            Contender.Kind.FLOOR)) {
      builds.add(new Contender(kind, workload, scratch).warmedUp()::time);
    }
    Shell.run(scratch, "sync");
    List<Samples> times = Samples.inTurns(builds);
    Samples exec = times.get(1);
    System.out.println(
        "| "
            + String.join(
                " | ",
                workload.title(),
                exec.millis(),
                times.get(0).over(exec),
                times.get(2).over(exec),
                times.get(3).over(exec))
            + " |");
  }
}
