package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Plays one random history in two projects, of which only one has the plugin. Their tests must give
 * the same verdict after each change. -Dverdicts.steps and -Dverdicts.seed give a longer or another
 * one.
 */
@Tag("slow")
class VerdictsIT {
  private static final int STEPS = Integer.getInteger("verdicts.steps", 10);
  private static final long SEED = Long.getLong("verdicts.seed", 1);

  /** Each thing that the test looks at can be good in two ways, or bad. */
  private static final List<String> VALUES = List.of("good", "fine", "bad");

  private static final String TEST =
      """
      java.util.List<Object> seen = new java.util.ArrayList<>();
      seen.add(Word.get());
      seen.add(new String(OneTest.class.getResourceAsStream("/word").readAllBytes()));
      seen.add(OneTest.class.getResource("/deep/in/bad") == null ? "" : "bad");
      seen.add(Files.readString(Path.of("../outside")));
      seen.addAll(java.util.List.of(new java.io.File("names").list()));
      seen.add(System.getProperty("word"));
      seen.add(System.getenv("WORD"));
      seen.add(System.getenv("BUILD_NUMBER"));
      seen.add(new String(new ProcessBuilder("cat", "child").start().getInputStream().readAllBytes()));
      if (Files.readString(Path.of("litter")).equals("fine")) { Files.createFile(Path.of("target/left")); }
      assertFalse(seen.contains("bad"), seen.toString());
      """;

  @TempDir Path temp;

  /** One of the two projects, and how it is built. */
  private static final class Twin {
    final UserProject project;
    final Map<String, String> properties = new TreeMap<>();

    Twin(UserProject project) {
      this.project =
          project
              .write("pom.xml", TestedProject.pom("app", "", ""))
              .write("src/test/java/OneTest.java", TestedProject.test("OneTest", TEST));
      CHANGES.values().forEach(change -> change.accept(this, "good"));
    }

    CompletableFuture<Process> build(boolean cleans) throws IOException {
      if (cleans) {
        project.sh("rm -rf target");
      }
      List<String> words = new ArrayList<>(List.of("test"));
      properties.forEach((name, value) -> words.add("-D" + name + "=" + value));
      return project.start(words.toArray(new String[0])).onExit();
    }
  }

  private static final SortedMap<String, BiConsumer<Twin, String>> CHANGES = new TreeMap<>();

  static {
    CHANGES.put(
        "class",
        (twin, value) ->
            twin.project.write(
                "src/main/java/Word.java",
                "class Word { static String get() { return \"" + value + "\"; } }"));
    CHANGES.put("resource", (twin, value) -> twin.project.write("src/main/resources/word", value));
    CHANGES.put(
        "missing resource",
        (twin, value) ->
            twin.project.sh(
                "rm -rf src/test/resources target/test-classes/deep; [ "
                    + value
                    + " = good ] || { mkdir -p src/test/resources/deep/in; touch src/test/resources/deep/in/"
                    + value
                    + "; }"));
    CHANGES.put("file outside", (twin, value) -> twin.project.write("../outside", value));
    CHANGES.put(
        "listing",
        (twin, value) -> twin.project.sh("rm -rf names; mkdir names; touch names/" + value));
    CHANGES.put("property", (twin, value) -> twin.properties.put("word", value));
    CHANGES.put("variable", (twin, value) -> twin.project.environment.put("WORD", value));
    CHANGES.put(
        "variable of one run",
        (twin, value) -> twin.project.environment.put("BUILD_NUMBER", value));
    CHANGES.put("a child's file", (twin, value) -> twin.project.write("child", value));
    CHANGES.put("litter", (twin, value) -> twin.project.write("litter", value));
    CHANGES.put(
        "second test",
        (twin, value) ->
            twin.project.write(
                "src/test/java/TwoTest.java",
                TestedProject.test("TwoTest", "assertNotEquals(\"bad\", \"" + value + "\");")));
    CHANGES.put(
        "selection",
        (twin, value) ->
            twin.properties.put(
                "test",
                value.equals("good") ? "*Test" : value.equals("fine") ? "OneTest" : "TwoTest"));
    CHANGES.put("unused property", (twin, value) -> twin.properties.put("unused", value));
  }

  @Test
  void noVerdictDiffersFromThatOfAPlainBuild() throws IOException {
    new Project(temp, "probe").traced();
    Twin cached =
        new Twin(new UserProject(temp, "cached/app").extended("sandbox.adopt.tests=true"));
    Twin plain = new Twin(new UserProject(temp, "plain/app"));
    Random random = new Random(SEED);
    List<String> kinds = List.copyOf(CHANGES.keySet());
    List<String> history = new ArrayList<>();
    String spoilt = "";
    for (int step = 0; step < STEPS; step++) {
      // Most changes are taken back at once, or nearly every build would fail.
      boolean mends = !spoilt.isEmpty() && random.nextInt(5) > 0;
      String kind = mends ? spoilt : kinds.get(random.nextInt(kinds.size()));
      String value = mends || step == 0 ? "good" : VALUES.get(Math.min(2, random.nextInt(4)));
      if (!mends && !spoilt.isEmpty()) {
        value = "good";
      }
      spoilt = mends ? "" : spoilt.isEmpty() && !value.equals("good") ? kind : spoilt;
      for (Twin twin : List.of(cached, plain)) {
        CHANGES.get(kind).accept(twin, value);
      }
      boolean cleans = random.nextInt(3) == 0;
      CompletableFuture<Process> ours = cached.build(cleans);
      int expected = plain.build(cleans).join().exitValue();
      int actual = ours.join().exitValue();
      String log = Files.readString(cached.project.log());
      history.add(
          kind
              + "="
              + value
              + (cleans ? " clean" : "")
              + (log.contains(TestedProject.NOT_RUN)
                  ? " hit"
                  : expected == 0 ? " ran" : " failed"));
      assertThat(actual + " " + totals(log))
          .as("%s\n%s", history, log)
          .isEqualTo(expected + " " + totals(Files.readString(plain.project.log())));
    }
    System.out.println(history);
    assertThat(history)
        .anyMatch(step -> step.endsWith("hit"))
        .anyMatch(step -> step.endsWith("failed"));
  }

  private static List<String> totals(String log) {
    return Pattern.compile("(?m)Tests run: .*Skipped: \\d+$")
        .matcher(log)
        .results()
        .map(MatchResult::group)
        .toList();
  }
}
