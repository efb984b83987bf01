package dev.buildsandbox.core.engine;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.step.Staging;
import dev.buildsandbox.core.testing.OutsideTmp;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;

/**
 * After any history, the outputs are those of a fresh run. -Dmodel.steps sets the length of each of
 * its ten.
 */
class ModelTest {
  private static final int STEPS = Integer.getInteger("model.steps", 30);
  private static final String SCRIPT =
      """
      find src ! -type d | sort | while read -r f; do
        mkdir -p "gen/${f%/*}"
        { cat "$f"; echo "${A-unset}"; cat "$H"/default/* "$H/optional" 2>/dev/null || true; if [ "$A" = 1 ]; then echo "$B"; fi; } > "gen/$f.out"
        if [ -x "$f" ]; then chmod +x "gen/$f.out"; fi
      done
      find src | sort > target/list""";
  private static final String DESCRIBE =
      "find gen target/list -type f ! -name 'hand*' -printf '%p %m ' -exec cat {} ';' | sort";

  @Property(seed = "6", tries = 1, shrinking = ShrinkingMode.OFF)
  void outputsEqualThoseOfAFreshRun(@ForAll long seed) throws IOException {
    Workers.forEach(
        IntStream.range(0, 10).boxed().toList(),
        4,
        history -> follow(history, new Random(seed + history)));
  }

  private static void follow(int history, Random random) throws IOException {
    Path temp = new OutsideTmp().createTempDirectory(null, null);
    Shell.run(temp, "mkdir -p host/v0 host/v1; ln -s v0 host/default");
    List<Project> checkouts =
        Stream.of("one", "two").map(name -> checkout(temp, name, history)).toList();
    Set<Outcome> outcomes = new HashSet<>();
    try {
      for (int step = 0; step < STEPS; step++) {
        Project project = checkouts.get(random.nextInt(5) == 0 ? 1 : 0);
        String change = change(project, checkouts, random);
        Manifest manifest = project.build();
        outcomes.add(manifest.outcome());
        String where =
            "history "
                + history
                + ", step "
                + step
                + ", "
                + change
                + ": "
                + manifest.summary()
                + manifest.error();
        assertThat(project.sh(DESCRIBE)).as(where).isEqualTo(freshRun(project));
        assertThat(project.sh("cat gen/hand.txt gen/src/hand.txt")).as(where).isEqualTo("minemine");
      }
      assertThat(outcomes).contains(EXECUTED, UP_TO_DATE, FROM_CACHE).doesNotContain(FAILED);
    } finally {
      Directories.delete(temp);
    }
  }

  private static Project checkout(Path temp, String name, int history) {
    Project project =
        new Project(temp, name)
            .script(SCRIPT)
            .rules("allow A|B|C|H")
            .set("H", temp + "/host")
            .write("gen/hand.txt", "mine")
            .write("gen/src/hand.txt", "mine");
    List<Level> levels = Stream.of(Level.values()).filter(project::offers).toList();
    project.at(levels.get(history % levels.size()));
    project.outputs = List.of("gen/", "target/list");
    project.stagings = Set.of(history / levels.size() % 2 == 0 ? Staging.COPY : Staging.SYMLINK);

    return project.traced();
  }

  private static String change(Project project, List<Project> checkouts, Random random)
      throws IOException {
    Supplier<String> anyInput =
        () -> List.of("src/a", "src/b", "src/d/c", "src/d/e f").get(random.nextInt(4));
    String input = Words.shellWord(anyInput.get());
    String variable = List.of("A", "B", "C").get(random.nextInt(3));
    String script =
        switch (random.nextInt(16)) {
          case 0, 1 ->
              "mkdir -p src/d; echo "
                  + random.nextInt(3)
                  + " > "
                  + input
                  + "; touch -d 2020-01-01 "
                  + input;
          case 2 -> "rm -f " + input + "; rmdir src/d";
          case 3 -> "mv " + input + " " + Words.shellWord(anyInput.get());
          case 4 -> "chmod " + (random.nextBoolean() ? "+x " : "-x ") + input;
          case 5, 6 ->
              ": set "
                  + variable
                  + "="
                  + project
                      .set(variable, List.of("", "1", "2").get(random.nextInt(3)))
                      .process
                      .get(variable);
          case 7 -> ": unset " + variable + " " + project.process.remove(variable);
          case 8 ->
              List.of(
                      "echo edited >> gen/src/in.txt.out",
                      "rm gen/" + input + ".out",
                      "chmod 700 gen/src/in.txt.out; chmod 755 gen/src/in.txt.out",
                      "echo > target/list")
                  .get(random.nextInt(4));
          case 9 -> "rm -rf target";
          case 10 -> "rm -rf target; : damaged " + damage(project.home(), random);
          case 11 ->
              "rm -rf ../copy; cp -a "
                  + checkouts.get(1 - checkouts.indexOf(project)).path("src")
                  + " ../copy; rm -r src; mv ../copy src";
          case 12, 13 ->
              List.of("echo " + random.nextInt(2) + " >", "rm", "touch").get(random.nextInt(3))
                  + " ../host/"
                  + List.of("optional", "v0/a", "v0/b", "v1/a").get(random.nextInt(4));
          case 14 -> "ln -sfn v" + random.nextInt(2) + " ../host/default";
          default -> ":";
        };
    project.sh("(" + script + ") 2>/dev/null || true");
    return script;
  }

  private static String damage(Path home, Random random) throws IOException {
    List<Path> files;
    try (Stream<Path> all = Files.walk(home)) {
      files =
          all.filter(
                  file ->
                      Files.isRegularFile(file, NOFOLLOW_LINKS)
                          && !file.startsWith(home.resolve("native")))
              .sorted()
              .toList();
    }
    for (int i = 0; i < files.size() / 5; i++) {
      Path file = files.get(random.nextInt(files.size()));
      byte[] bytes = Files.exists(file) ? Files.readAllBytes(file) : new byte[0];
      if (bytes.length > 0) {
        bytes[random.nextInt(bytes.length)] ^= 1;
      }
      if (random.nextInt(3) == 0) {
        Files.deleteIfExists(file);
      } else {
        Files.write(file, random.nextBoolean() ? bytes : Arrays.copyOf(bytes, bytes.length / 2));
      }
    }
    return "files";
  }

  /** A plain shell, with no engine and no cache. */
  private static String freshRun(Project project) {
    String variables =
        Stream.of("A", "B", "H")
            .filter(project.process::containsKey)
            .map(name -> name + "=" + project.process.get(name))
            .collect(Collectors.joining(" "));
    return project.sh(
        "rm -rf ../fresh; mkdir -p ../fresh/target ../fresh/gen; cp -a src ../fresh; cd ../fresh; env -i PATH=/usr/bin:/bin LANG=C.UTF-8 "
            + variables
            + " sh -ec "
            + Words.shellWord(SCRIPT)
            + "; "
            + DESCRIBE);
  }
}
