package dev.buildsandbox.core.key;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.engine.Plan;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class KeyTest {
  /** Pieces that would run together if fields were only joined. */
  private static final List<String> PIECES =
      List.of("a", "b", "ab", "a b", "a, b", "a,", "argument", "a=b");

  @Property(seed = "2", tries = 1)
  void differentActionsNeverShareAKey(@ForAll long seed) throws IOException {
    Path temp = Files.createTempDirectory("keys");
    Random random = new Random(seed);
    Map<Digest, List<Object>> seen = new HashMap<>();
    try {
      for (int i = 0; i < 1500; i++) {
        Project project = new Project(temp).at(Level.DIRECTORY);
        project.arguments = pick(random);
        project.outputs =
            Stream.concat(Stream.of("out"), pick(random).stream().limit(random.nextInt(3)))
                .distinct()
                .sorted()
                .toList();
        project.workingDirectory = random.nextInt(4) == 0 ? "a" : ".";
        project.successCodes = random.nextInt(4) == 0 ? List.of(0, 1) : List.of(0);
        project.network = random.nextInt(4) == 0;
        project.rules = pick(random).stream().limit(1).map(value -> "set V=" + value).toList();
        List<Object> identity =
            List.of(
                project.arguments,
                project.outputs,
                project.workingDirectory,
                project.successCodes,
                project.network,
                project.rules);
        assertThat(seen.computeIfAbsent(keyOf(project), key -> identity)).isEqualTo(identity);
      }
      assertThat(new HashSet<>(seen.values()))
          .as("and equal steps share theirs")
          .hasSameSizeAs(seen.values())
          .hasSizeBetween(500, 1499);
    } finally {
      Directories.delete(temp);
    }
  }

  @Property(seed = "3", tries = 30)
  void theOrderOfDeclarationsDoesNotMatter(@ForAll long seed) throws IOException {
    Path temp = Files.createTempDirectory("keys");
    try {
      Project project =
          new Project(temp)
              .at(Level.DIRECTORY)
              .write("src/a.c", "a")
              .write("src/deep/b.h", "b")
              .write("other/c", "c");
      project.sh("ln -s ../other src/link; ln -s a.c src/same.c");
      project.inputs =
          new ArrayList<>(
              List.of("src", "src/**/*.h", "./src/a.c", "other/", "src/*.c", "src/link/c"));
      project.outputs = new ArrayList<>(List.of("x", "y/", "z"));
      Digest first = keyOf(project);
      Collections.shuffle(project.inputs, new Random(seed));
      Collections.shuffle(project.outputs, new Random(seed));
      assertThat(keyOf(project)).isEqualTo(first);
    } finally {
      Directories.delete(temp);
    }
  }

  @Property(seed = "4", tries = 2000)
  void fieldsNeverRunTogether(@ForAll long seed) {
    Random random = new Random(seed);
    List<List<String>> one = List.of(pick(random), pick(random));
    List<List<String>> other = List.of(pick(random), pick(random));
    assertThat(hash(one).equals(hash(other))).isEqualTo(one.equals(other));
  }

  private static Digest hash(List<List<String>> fields) {
    return new Hasher().addEach("a", fields.get(0)).addEach("a", fields.get(1)).finish();
  }

  private static List<String> pick(Random random) {
    return random.ints(random.nextInt(3), 0, PIECES.size()).mapToObj(PIECES::get).toList();
  }

  private static Digest keyOf(Project project) throws IOException {
    try (Plan plan = Plan.local(project.job())) {
      return plan.keys()
          .world()
          .stateOf(Dependency.Section.VARIABLE, plan.resolved().environment().keyedNames())
          .key(plan.keys().fingerprint());
    }
  }
}
