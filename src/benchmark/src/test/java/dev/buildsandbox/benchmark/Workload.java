package dev.buildsandbox.benchmark;

import java.util.List;
import java.util.Locale;

/**
 * One kind of build.
 *
 * @param inputs how many files of 4 KB each module has
 * @param outcome what our plugin must report in each timed build
 * @param preparation a script that completes the project, once
 * @param steps the executions, in order
 */
record Workload(
    String name,
    String title,
    int modules,
    int inputs,
    Change change,
    String outcome,
    String preparation,
    List<Step> steps) {
  /** One execution. Only our plugin gets the declarations. */
  record Step(String id, String script, String declarations) {}

  /** With one step, which makes target/out from src. */
  Workload(
      String name,
      String title,
      int modules,
      int inputs,
      String script,
      Change change,
      String outcome) {
    this(
        name,
        title,
        modules,
        inputs,
        change,
        outcome,
        "true",
        List.of(new Step("step", script, "<inputs><input>src</input></inputs>" + OUTPUTS)));
  }

  /** What happens between two builds. */
  enum Change {
    NOTHING,
    ONE_INPUT,
    CLEAN
  }

  private static final String OUTPUTS = "<outputs><output>target/out/</output></outputs>";
  static final String TRIVIAL = "cp src/0/0.c target/out";
  static final List<Workload> ALL =
      List.of(
          new Workload(
              "trivial",
              "A trivial command must run, 10 inputs",
              1,
              10,
              TRIVIAL,
              Change.ONE_INPUT,
              "executed"),
          unchanged(10_000),
          new Workload(
              "changed",
              "One of 10,000 inputs changed",
              1,
              10_000,
              TRIVIAL,
              Change.ONE_INPUT,
              "executed"),
          new Workload(
              "processes",
              "The command starts 1,000 processes",
              1,
              10,
              "for i in $(seq 1000); do /bin/true; done; " + TRIVIAL,
              Change.ONE_INPUT,
              "executed"),
          new Workload(
              "restore",
              "After `clean`, a 5 s step with 1,000 output files",
              1,
              10,
              "sleep 5; for i in $(seq 1000); do echo $i > target/out/$i; done",
              Change.CLEAN,
              "from-cache"),
          new Workload(
              "products",
              "Nothing changed, 20,000 outputs",
              1,
              10,
              "cd target/out; [ -e 20 ] || " + creating(20_000),
              Change.NOTHING,
              "up-to-date"),
          frontEnd("web", "Nothing changed, `npm ci` and webpack", Change.NOTHING, "up-to-date"),
          new Workload(
              "modules",
              "Nothing changed, 50 modules with a trivial step each",
              50,
              10,
              TRIVIAL,
              Change.NOTHING,
              "up-to-date"),
          new Workload(
              "gcc",
              "A real compile (gcc on 100 files) must run",
              1,
              100,
              "gcc -O2 -shared -fPIC -o target/out/lib.so src/*/*.c",
              Change.ONE_INPUT,
              "executed"),
          new Workload(
              "python",
              "Python starts 20 times, with imports",
              1,
              10,
              "for i in $(seq 20); do /usr/bin/python3 -c 'import argparse, json, subprocess'; done; "
                  + TRIVIAL,
              Change.ONE_INPUT,
              "executed"),
          new Workload(
              "headers",
              "`g++ -E` on `<iostream>`, 20 times",
              1,
              10,
              "for i in $(seq 20); do echo '#include <iostream>' | g++ -E -xc++ - > target/out/i; done",
              Change.ONE_INPUT,
              "executed"));

  static Workload unchanged(int inputs) {
    return new Workload(
        "unchanged",
        String.format(Locale.ROOT, "Nothing changed, %,d inputs of 4 KB", inputs),
        1,
        inputs,
        TRIVIAL,
        Change.NOTHING,
        "up-to-date");
  }

  /** The packages are fetched once, so that no contender waits for the network. */
  static Workload frontEnd(String name, String title, Change change, String outcome) {
    String npm =
        "npm --no-audit --no-fund --no-update-notifier --cache /var/tmp/sandbox-benchmark-npm ";
    return new Workload(
        name,
        title,
        1,
        0,
        change,
        outcome,
"""
mkdir src
echo 'require("react-dom/client").createRoot(document.body).render(require("lodash").startCase("a b"))' > src/index.js
echo '{}' > package.json
%s install --omit-lockfile-registry-resolved=false webpack@5.97.1 webpack-cli@5.1.4 react@18.3.1 react-dom@18.3.1 lodash@4.17.21
rm -r node_modules
"""
            .formatted(npm),
        List.of(
            new Step(
                "install",
                npm + "ci --offline",
                "<inputs><input>package*.json</input></inputs><exclusiveOutputs><output>node_modules/</output></exclusiveOutputs><writable><path>/var/tmp/sandbox-benchmark-npm</path></writable>"),
            new Step(
                "step",
                "node_modules/.bin/webpack --mode production -o target/out",
                "<inputs><input>src</input><input>package.json</input><input>node_modules</input></inputs>"
                    + OUTPUTS)));
  }

  /** A script that makes small files in the working directory, 1,000 to a numbered directory. */
  static String creating(int files) {
    return "for d in $(seq "
        + files / 1000
        + "); do mkdir $d; for i in $(seq 1000); do echo $d $i > $d/$i; done; done";
  }

  /** A C file of 4 KB that gives an optimizer something to do. */
  static String input(int index, long version) {
    StringBuilder text =
        new StringBuilder("#include <stdio.h>\n#include <stdlib.h>\n#include <string.h>\n");
    for (int function = 0; text.length() < 3800; function++) {
      text.append(
          String.format(
              Locale.ROOT,
"""
long f%d_%d(char *s, int n) {
  long sum = %dL;
  for (int i = 0; i < n; i++) sum = sum * 31 + (s[i] > %d ? s[i] : atoi(s + i));
  snprintf(s, n, "%%ld", sum);
  return sum + strlen(s);
}
""",
              index,
              function,
              version,
              function));
    }
    return text + "\n".repeat(4096 - text.length());
  }
}
