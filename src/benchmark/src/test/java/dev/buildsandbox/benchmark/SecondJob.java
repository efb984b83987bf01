package dev.buildsandbox.benchmark;

import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * An unedited build of npm ci and webpack, each time in a fresh clone at another path, with other
 * variables.
 */
record SecondJob(Path scratch) {
  void measure() throws IOException {
    Workload workload = Workload.frontEnd("job", "", Workload.Change.NOTHING, "");
    Contender adopted =
        new Contender(Contender.Kind.EXEC, workload, scratch).adopting("sandbox.adopt.cache");
    Contender plain = new Contender(Contender.Kind.EXEC, workload, scratch);
    Contender floor = new Contender(Contender.Kind.FLOOR, workload, scratch);
    job(adopted, "step: executed");
    job(plain, "");
    List<Samples> times =
        Samples.inTurns(
            List.of(
                () -> job(adopted, "install: from-cache"),
                () -> job(plain, ""),
                () -> job(floor, "")));
    Samples exec = times.get(1);
    System.out.println(
        "| "
            + String.join(
                " | ",
                "A second CI job, `npm ci` and webpack",
                exec.millis(),
                times.get(0).over(exec),
                "",
                times.get(2).over(exec))
            + " |");
  }

  private double job(Contender contender, String expected) throws IOException {
    Path clone = Files.createTempDirectory(scratch, "job");
    Shell.run(clone, "cp -R " + contender.root + "/. .");
    String id = Long.toString(System.nanoTime());
    contender.environment.putAll(
        Map.of(
            "CI",
            "true",
            "GITHUB_RUN_ID",
            id,
            "GITHUB_WORKSPACE",
            clone.toString(),
            "BUILD_NUMBER",
            id,
            "npm_config_cache",
            "/var/tmp/sandbox-benchmark-npm"));
    return contender.build(clone, expected);
  }
}
