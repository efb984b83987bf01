package dev.buildsandbox.core.process;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.testing.Shell;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Calls that go past the launcher change nothing in its account. */
@Tag("slow")
class RepeatsTest {
  private static final String TREE =
      "rm -rf t; mkdir -p t/a/d t/b/d; cd t; for d in a a/d b b/d; do echo $d > $d/f; echo > $d/g; done; ln -s a l; ln -s ../b/d a/m; ln a/f b/h; sleep 0.02";
  private static final List<String> NAMES =
      List.of(
          "a",
          "b",
          "l",
          "n",
          "a/f",
          "a/d",
          "a/m",
          "a/n",
          "b/h",
          "b/d/g",
          "l/f",
          "l/d/f",
          "l/m/f",
          "n/f",
          "n/d/g",
          "a/m/../f");
  private static final List<String> LOOKS =
      List.of(
          "cat @",
          "[ -e @ ]",
          "[ -L @ ]",
          "[ -r @ ]",
          "readlink @",
          "realpath @",
          "ls -d @/",
          "(cd @ && cat f)");
  private static final List<String> CHANGES =
      List.of("mv -T @ @", "ln -sfn @ @", "ln @ @", "rm -r @", "mkdir @", "echo > @");

  @TempDir Path temp;

  private static String pick(Random random, List<String> all) {
    return all.get(random.nextInt(all.size()));
  }

  private String statement(Random random, List<String> kinds) {
    String text = pick(random, kinds);
    while (text.contains("@")) {
      text = text.replaceFirst("@", temp + "/t/" + pick(random, NAMES));
    }
    return text + "\n";
  }

  /** ln makes a new link under a random name. */
  private String describe(PathAccess use) throws IOException {
    boolean isAsFound =
        !use.path().startsWith(temp.resolve("t"))
            || use.matches(FileStatus.ifReachable(use.path()));
    return use.path().toString().replaceFirst("/Cu\\w{6}$", "/random")
        + " "
        + use.kind()
        + " "
        + use.describe()
        + (isAsFound ? "" : " differs");
  }

  private List<String> account(String script, boolean skipsRepeats) throws IOException {
    Shell.run(temp, TREE);
    Launches.of(
            temp,
            "exec >/dev/null 2>&1\n" + script,
            request -> {
              if (skipsRepeats) {
                request.set(LauncherRequest.Switch.SKIP_REPEATS, true);
              }
            })
        .start()
        .onExit()
        .join();
    List<String> uses = new ArrayList<>();
    Launches.traceIn(temp).forEach(use -> uses.add(describe(use)));
    return uses.stream().sorted().toList();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
  void theSameIsSeenWhileItsProcessesRenameLinkAndRemove(int seed) throws IOException {
    Random random = new Random(seed);
    StringBuilder script = new StringBuilder("look() {\n");
    for (int i = 0; i < 12; i++) {
      script.append(statement(random, LOOKS));
    }
    script.append("}\n");
    for (int i = 0; i < 6; i++) {
      script.append("look; look; look\n").append(statement(random, CHANGES));
    }
    script.append("look");
    assertThat(account(script.toString(), true))
        .as(script.toString())
        .hasSizeGreaterThan(20)
        .isEqualTo(account(script.toString(), false));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"ln -sfn b l", "mv a x; mv b a", "rm a/f", "mkdir n; echo > n/f", "echo >> a/f"})
  void aChangeByAnOutsiderIsNoticedAllTheSame(String change)
      throws IOException, InterruptedException {
    List<List<String>> accounts = new ArrayList<>();
    for (boolean skipsRepeats : List.of(true, false)) {
      Shell.run(temp, "rm -f in out; mkfifo in out");
      Thread outsider =
          Workers.start(
              "outsider", () -> Shell.run(temp, "cat out; cd t; " + change + "; cd ..; echo > in"));
      String look = "cat " + temp + "/t/l/f " + temp + "/t/n/f; ";
      accounts.add(account(look.repeat(3) + "echo > out; cat in; " + look, skipsRepeats));
      outsider.join();
    }
    assertThat(accounts.get(0)).anyMatch(use -> use.endsWith("differs")).isEqualTo(accounts.get(1));
  }
}
