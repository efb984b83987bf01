package dev.buildsandbox.core.replay;

import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.engine.Plan;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;

/**
 * One random history, played in a tree that the engine builds and in a twin that only sh touches.
 */
final class TwinHistory {
  private record Step(Project project, RandomScript script, HitOracle oracle) {}

  private final Random random;
  private final List<Step> steps = new ArrayList<>();
  private final List<String> outputs = new ArrayList<>();
  private final Path ours;
  private final Path plain;
  private final Path stops;
  private final StringBuilder story;
  private final Consumer<String> counter;
  private String variable = "0";

  /**
   * A step's result is stored while the later steps, and the changes before the next build, go on.
   */
  private final Map<String, Project.Started> storing = new HashMap<>();

  TwinHistory(Path base, Path home, long seed, Consumer<String> counter) throws IOException {
    this.random = new Random(seed * 0x9E3779B97F4A7C15L);
    this.counter = counter;
    this.ours = Files.createDirectories(base.resolve("checkout"));
    this.plain = Files.createDirectory(base.resolve("plain"));
    this.stops = Files.createDirectory(base.resolve("stops"));
    this.story = new StringBuilder("history " + seed);
    int count = RandomScript.pick(random, List.of(1, 1, 1, 2, 3));
    List<String> written = new ArrayList<>();
    for (String id : List.of("p", "q", "r").subList(0, count)) {
      RandomScript script = RandomScript.of(random, id, written, count == 1);
      Project project =
          new Project(base)
              .set("STOP", stops.toString())
              .set("PATH", "/usr/bin:/bin")
              .set("LANG", "C");
      project.id = id;
      project.cache = true;
      project.arguments = List.of("-c", script.text());
      project.writable = List.of(stops);
      project.settings.put("sandbox.home", home.toString());
      steps.add(new Step(project, script, new HitOracle(script)));
      outputs.addAll(script.outputs());
      story.append("\n--- " + id + "\n" + script.text().replaceAll("\\[ ! -e \\$STOP.*\n", ""));
    }
    inBoth(
        "mkdir -p src/d aside; for f in a b d/c d/e; do echo 0 > src/$f; done; echo > unrelated");
  }

  void follow(int builds) throws IOException {
    for (int i = 0; i < builds; i++) {
      for (int changes = i == 0 ? 0 : RandomScript.pick(random, List.of(0, 0, 1, 1, 1, 2));
          changes > 0;
          changes--) {
        change();
      }
      for (Step step : steps) {
        if (build(step) == FAILED) {
          break;
        }
      }
      counter.accept("builds");
    }
    steps.forEach(this::finish);
  }

  private void finish(Step step) {
    Project.Started last = storing.remove(step.project.id);
    if (last != null) {
      assertThat(last.finish()).as(story.toString()).noneMatch(Manifest::isUnfinished);
    }
  }

  private void change() throws IOException {
    String source = RandomScript.pick(random, RandomScript.SOURCES);
    String output = RandomScript.pick(random, outputs);
    String value = RandomScript.pick(random, List.of("0", "0", "1", "1", "1", "2"));
    String mode = RandomScript.pick(random, List.of("644", "755", "600"));
    String other = RandomScript.pick(random, RandomScript.SOURCES);
    switch (random.nextInt(24)) {
      case 0, 1, 2, 3 -> inBoth("mkdir -p src/d; echo " + value + " > " + source);
      case 4 -> inBoth("echo " + value + " > " + source + " && touch -d 2020-01-01 " + source);
      case 5, 6 -> inBoth("touch -c " + (random.nextInt(3) == 0 ? output : source));
      case 7 -> inBoth("[ -d " + output + " ] || chmod " + mode + " " + output);
      case 8 -> inBoth("chmod " + mode + " " + source);
      case 9 ->
          inBoth(
              "rm -f "
                  + source
                  + (random.nextBoolean() ? "" : "; echo 1 > aside/s; ln -sr aside/s " + source));
      case 10 -> inBoth("mv " + source + " " + other);
      case 11, 12, 13 -> inBoth("rm -rf target");
      case 14 -> inBoth("rm -rf " + output);
      case 15, 16 -> inBoth("echo mine > " + output);
      case 17 ->
          inBoth(
              random.nextBoolean()
                  ? "rm -rf " + output + "; ln -sr aside/" + output.replace('/', '-') + " " + output
                  : "if [ -L gen ]; then rm gen; else rm -rf aside/gen; mv gen aside && ln -s aside/gen gen; fi");
      case 18 ->
          inBoth(
              "echo " + value + " > unrelated; mkdir -p target/classes; echo > target/classes/A");
      case 19, 20 -> {
        variable = value;
        story.append("\nA=" + value);
      }
      case 21, 22 -> {
        story.append("\nby hand");
        // Only the engine takes the manifest out of a scan's way.
        Directories.delete(ours.resolve("target/sandbox"));
        Step step = RandomScript.pick(random, steps);
        TreeState.of(ours).copyTimesTo(plain);
        sh(ours, step.script.text());
        sh(plain, step.script.text());
      }
      default -> kill(RandomScript.pick(random, steps));
    }
  }

  /** The command ends half-way, and the engine never gets to record anything. */
  private void kill(Step step) throws IOException {
    finish(step);
    Path stop = Files.createFile(stops.resolve("" + random.nextInt(step.script.length())));
    story.append("\n" + step.project.id + " is killed at " + stop.getFileName());
    TreeState.of(ours).copyTimesTo(plain);
    sh(plain, step.script.text());
    StepContext job = step.project.set("A", variable).job();
    try (Plan plan = Plan.local(job);
        RunContext run = plan.openRun(false)) {
      job.work().run(run);
    }
    Files.delete(stop);
    counter.accept("kills");
    compare();
  }

  private Outcome build(Step step) throws IOException {
    finish(step);
    boolean isForced = random.nextInt(30) == 0;
    Path stop =
        stops.resolve(
            isForced && random.nextBoolean() ? "" + random.nextInt(step.script.length()) : "none");
    Files.createFile(stop);
    TreeState before = TreeState.of(ours);
    before.copyTimesTo(plain);
    int exitCode = sh(plain, step.script.text());
    step.project.set("A", variable).settings.put("sandbox.force", "" + isForced);
    Project.Started started = step.project.start();
    storing.put(step.project.id, started);
    Manifest manifest = started.first();
    Files.delete(stop);
    story.append(
        "\n  "
            + step.project.id
            + ": "
            + manifest.summary()
            + " "
            + manifest.error()
            + step.project.console.infos);
    // A manifest needs it.
    Files.createDirectories(plain.resolve("target"));
    TreeState after = compare();
    Outcome outcome = manifest.outcome();
    assertThat(outcome == FAILED).as("%s\nwhether it fails", story).isEqualTo(exitCode != 0);
    Set<Outcome> demanded = isForced ? Set.of() : step.oracle.demands(before, variable);
    if (!demanded.isEmpty()) {
      assertThat(outcome).as("%s\nit must not run", story).isIn(demanded);
      counter.accept("steps that had to hit");
    }
    step.oracle.note(before, after, variable, outcome, isForced);
    counter.accept(Words.label(outcome));
    return outcome;
  }

  private TreeState compare() throws IOException {
    TreeState state = TreeState.of(ours);
    Set<Map.Entry<String, String>> expected = TreeState.of(plain).contents().entrySet();
    if (!state.contents().entrySet().equals(expected)) {
      throw new AssertionError(
          story
              + "\nonly with the engine: "
              + without(state.contents().entrySet(), expected)
              + "\nonly with sh: "
              + without(expected, state.contents().entrySet()));
    }
    return state;
  }

  private static <T> List<T> without(Set<T> all, Set<T> others) {
    return all.stream().filter(item -> !others.contains(item)).toList();
  }

  /** The pause lets the file system's clock tick. */
  private void inBoth(String script) throws IOException {
    story.append("\n" + script);
    Workers.pause(5);
    sh(ours, "(" + script + "); cd ../plain; " + script);
    Workers.pause(5);
  }

  private int sh(Path directory, String script) throws IOException {
    ProcessBuilder builder =
        new ProcessBuilder("/bin/sh", "-c", script)
            .directory(directory.toFile())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD);
    builder.environment().clear();
    builder
        .environment()
        .putAll(Map.of("PATH", "/usr/bin:/bin", "A", variable, "STOP", stops.toString()));
    Process process = builder.start();
    process.getOutputStream().close();
    return process.onExit().join().exitValue();
  }
}
