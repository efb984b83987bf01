package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Makes the same random edits in two checkouts, and builds one with the cache and one without. */
@Tag("slow")
@Tag("release")
class ReactorModelIT {
  private static final int BUILDS = Integer.getInteger("model.builds", 24);
  private static final List<String> MODULES = List.of("base", "middle", "top");

  /**
   * Each file has a few forms, so that earlier results come to fit again. The empty one is no file.
   */
  private static final Map<String, List<String>> FORMS =
      new TreeMap<>(
          Map.of(
              "base/src/main/java/base/Limit.java",
                  List.of(
                      "package base; public class Limit { public static final int N = 1; }",
                      "package base; public class Limit { public static final int N = 2; }"),
              "base/src/main/java/base/Root.java",
                  List.of(
                      "package base; public class Root { public void take(long n) {} }",
                      "package base; public class Root { public void take(long n) {} public void take(int n) {} }",
                      "package base; @Deprecated public class Root { public void take(long n) { new Object() {}; } }"),
              "base/src/main/java/base/List.java",
                  List.of("", "", "package base; public class List<T> {}"),
              "base/src/main/java/other/Unused.java",
                  List.of(
                      "",
                      "package other; class Unused {}",
                      "package other; class Unused { int n; }"),
              "base/src/main/java/top/String.java",
                  List.of("", "package top; public class String {}"),
              "base/src/main/resources/base/words.txt", List.of("", "one", "two"),
              "middle/src/main/java/middle/Middle.java",
                  List.of(
                      "package middle; public class Middle extends base.Root { public static final int M = base.Limit.N; }",
                      "package middle; public class Middle extends base.Root { public static final int M = 7; }"),
              "middle/src/main/java/middle/Note.java",
                  List.of(
                      "",
                      "",
                      "package middle; class Note { int unused; }",
                      "package middle; class Note {} // FORBIDDEN"),
              "top/src/main/java/top/Top.java",
                  List.of(
                      "package top; import base.*; import java.util.*; class Top { List<String> all; void run() { new middle.Middle().take(middle.Middle.M); } }",
                      "package top; class Top { String name; }"),
              "top/src/test/java/top/Probe.java",
                  List.of("", "package top; class Probe extends Top { int n = base.Limit.N; }")));

  @TempDir Path temp;

  private UserProject checkout(String name) {
    UserProject project =
        Reactor.of(temp, name, MojosIT.CHECKSTYLE, MODULES.toArray(String[]::new));
    for (int i = 0; i < MODULES.size(); i++) {
      project.write(
          MODULES.get(i) + "/pom.xml",
          Reactor.module(MODULES.get(i), i == 0 ? "" : Reactor.on(MODULES.get(i - 1)), ""));
    }
    FORMS.forEach((file, forms) -> put(project, file, forms.get(0)));
    return project;
  }

  private static void put(UserProject project, String file, String form) {
    if (form.isEmpty()) {
      project.sh("rm -f " + file);
    } else {
      project.write(file, form);
    }
  }

  @Test
  void eachBuildGivesTheSameClassesJarsAndVerdictAsAPlainOne() throws Exception {
    Random random = new Random(Long.getLong("model.seed", 1));
    UserProject cached = checkout("cached");
    UserProject plain = checkout("plain");
    plain.sh("rm -r .mvn");
    List<String> files = List.copyOf(FORMS.keySet());
    List<String> history = new ArrayList<>();
    String file = files.get(0);
    boolean hasPassed = true;
    long hits = 0;
    for (int build = 0; build < BUILDS; build++) {
      file = hasPassed ? files.get(random.nextInt(files.size())) : file;
      String form = FORMS.get(file).get(hasPassed ? random.nextInt(FORMS.get(file).size()) : 0);
      String goal = random.nextInt(4) == 0 ? "test-compile" : "verify";
      boolean cleans = random.nextBoolean();
      history.add(file + " = " + form + (cleans ? ", clean " : ", ") + goal);
      List<Process> mavens = new ArrayList<>();
      for (UserProject project : List.of(cached, plain)) {
        put(project, file, form);
        project.sh(cleans ? "rm -rf target */target" : "true");
        mavens.add(project.start(goal, "-DskipTests"));
      }

      hasPassed = mavens.get(1).waitFor() == 0;
      assertThat(mavens.get(0).waitFor() == 0).as("%s", history).isEqualTo(hasPassed);
      assertThat(Reactor.products(cached)).as("%s", history).isEqualTo(Reactor.products(plain));
      assertThat(complaintsOf(cached)).as("%s", history).isEqualTo(complaintsOf(plain));
      hits +=
          Files.readString(cached.log())
              .lines()
              .filter(line -> line.contains(": from-cache"))
              .count();
    }
    assertThat(hits).isGreaterThan(BUILDS / 2);
  }

  private static List<String> complaintsOf(UserProject project) throws IOException {
    return Files.readString(project.log())
        .replace(project.root.toString(), "")
        .lines()
        .filter(line -> line.matches("\\[(WARN|WARNING|ERROR)] .*\\.java.*"))
        .toList();
  }
}
