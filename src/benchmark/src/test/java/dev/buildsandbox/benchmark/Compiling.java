package dev.buildsandbox.benchmark;

import dev.buildsandbox.core.base.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Ten modules of 6,500 lines, each of which depends on the one before it: without a cache, with
 * ours, and with the build cache extension.
 */
record Compiling(Path scratch) {
  private static final int MODULES = 10;
  private static final int CLASSES = 50;

  /** With the lines around them, these make a class of 130 lines. */
  private static final int METHODS = 14;

  private static final String METHOD =
      """
      public List<String> names%1$d(Map<String, Integer> counts) {
        return counts.entrySet().stream()
            .filter(entry -> entry.getValue() > %1$d + VERSION)
            .sorted(Map.Entry.comparingByValue())
            .map(entry -> entry.getKey() + ":" + %2$s.VERSION)
            .limit(%1$d + 1)
            .collect(Collectors.toList());
      }

    """;

  /** What happens to the sources before a build. */
  private interface Edit {
    void apply(Contender contender, long version) throws IOException;
  }

  void unchanged() throws IOException {
    measure("Nothing changed, after `clean`", (contender, version) -> {}, "from-cache  10");
  }

  void allChanged() throws IOException {
    measure(
        "Every module must compile",
        (contender, version) -> {
          for (int module = 1; module <= MODULES; module++) {
            writeClass(contender, module, 1, version);
          }
        },
        "executed  10");
  }

  /** Only the second module uses that class. */
  void oneChanged() throws IOException {
    measure(
        "One class of the first module changed",
        (contender, version) -> writeClass(contender, 1, 1, version),
        "from-cache  8");
  }

  private void measure(String title, Edit edit, String expected) throws IOException {
    List<Contender> all = TestSuite.contenders(scratch, "sandbox.adopt.mojos");
    List<Samples.Measurement> builds = new ArrayList<>();
    for (Contender contender : all) {
      writeReactor(contender);
      contender.build("");
      builds.add(
          () -> {
            edit.apply(contender, System.nanoTime());
            return contender.build(contender.equals(all.get(1)) ? expected : "");
          });
    }
    TestSuite.printRow(title, Samples.inTurns(builds));
  }

  private static void writeReactor(Contender contender) throws IOException {
    StringBuilder modules = new StringBuilder();
    for (int module = 1; module <= MODULES; module++) {
      modules.append(Words.element("module", "m" + module));
      String dependency =
          "<dependency><groupId>benchmark</groupId><artifactId>m%d</artifactId><version>1</version></dependency>"
              .formatted(module - 1);
      contender.write(
          "m" + module + "/pom.xml",
          Contender.pom(
              "m" + module,
              (module == 1 ? "" : "<dependencies>" + dependency + "</dependencies>")
                  + TestSuite.BUILD));
      for (int number = 0; number < CLASSES; number++) {
        writeClass(contender, module, number, 0);
      }
    }
    contender.write(
        "pom.xml",
        Contender.pom("root", "<packaging>pom</packaging><modules>" + modules + "</modules>"));
  }

  private static void writeClass(Contender contender, int module, int number, long version)
      throws IOException {
    String used = "m%d.Code%d".formatted(Math.max(1, module - 1), number);
    StringBuilder text =
        new StringBuilder(
            "package m%d;\nimport java.util.*; import java.util.stream.*;\n".formatted(module));
    text.append(
        "public class Code%d { public static long VERSION = %dL;\n".formatted(number, version));
    for (int method = 0; method < METHODS; method++) {
      text.append(METHOD.formatted(method, used));
    }
    contender.write(
        "m%d/src/main/java/m%d/Code%d.java".formatted(module, module, number), text + "}\n");
  }
}
