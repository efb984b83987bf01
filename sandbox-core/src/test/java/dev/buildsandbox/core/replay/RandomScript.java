package dev.buildsandbox.core.replay;

import dev.buildsandbox.core.files.RelativePaths;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;

/**
 * A shell script of random statements, each with output paths of its own.
 *
 * @param settles whether it finds no more to do right after any run
 * @param goesByTimes whether it asks for the status of files
 * @param staysInTarget whether all that it writes goes with a clean
 * @param hidesFinds whether it may delete what nobody has kept a copy of
 */
record RandomScript(
    String text,
    int length,
    List<String> outputs,
    boolean settles,
    boolean goesByTimes,
    boolean staysInTarget,
    boolean hidesFinds) {
  static final List<String> SOURCES = List.of("src/a", "src/b", "src/d/c", "src/d/e");

  /**
   * In the text, O is its output, I and J are inputs, S is a source, and L is any file, even a
   * later statement's. The traits are u (may be unsettled), t (times), s (changes sources), h
   * (hides) and, if O is a directory, d.
   */
  private record Statement(String traits, String text) {}

  private static final List<Statement> STATEMENTS =
      List.of(
          new Statement("", "cat @I > @O"),
          new Statement("", "cat @I @J | cksum > @O"),
          new Statement("", "echo \"$A\" > @O; cat @I >> @O"),
          new Statement("", "if [ \"$A\" = 1 ]; then cat @I > @O; fi"),
          new Statement("d", "mkdir -p @O; cat @I > @O/f$A"),
          new Statement("", "(umask 077; cat @I > @O)"),
          new Statement("", "if grep -qs 2 @I; then exit 3; fi"),
          new Statement("u", "v=$(cat @L | cksum); echo $v > @O"),
          new Statement("t", "cp @I @O"),
          new Statement("t", "cat @I > @O; chmod +x @O"),
          new Statement("t", "cat @I > @O.tmp; mv -T @O.tmp @O"),
          new Statement("t", "[ -e @O ] || cat @I > @O"),
          new Statement(
              "t",
              "if [ -x @I ]; then echo x; elif [ -s @I ]; then echo s; elif [ -L @I ]; then echo l; fi > @O"),
          new Statement("t", "touch @O"),
          new Statement("ut", "cmp -s @I @O || cat @I > @O"),
          new Statement("", "rm -f @O; if grep -qs 1 @I; then echo one > @O; fi"),
          new Statement("t", "rm -f @O; ln -s \"$A\"x @O"),
          new Statement("u", "echo line >> @O"),
          new Statement("ut", "[ -e @O ] || echo head > @O; echo line >> @O"),
          new Statement("ud", "mkdir -p @O; echo > @O/m$(ls @O | wc -l)"),
          new Statement("ut", "(ls -A src src/d | cksum) > @O"),
          new Statement("ut", "(find src -type f | sort | cksum) > @O"),
          new Statement("ut", "(find . @PRUNE -type f -print | sort | cksum) > @O"),
          new Statement("utd", "mkdir -p @O; for f in src/d/*; do cat $f > @O/${f##*/}; done"),
          new Statement("d", "rm -rf @O; mkdir -p @O/sub; cat @I > @O/sub/f$A"),
          new Statement("td", "rm -rf @O; mkdir @O; cat @I > @O/f; chmod 750 @O"),
          new Statement(
              "td", "rm -rf @O.new; mkdir @O.new; cat @I > @O.new/f; rm -rf @O; mv @O.new @O"),
          new Statement("utd", "rm -rf @O; cp -a src/d @O"),
          new Statement("utd", "mkdir -p @O; rm -f @O/*; cat @I > @O/f$A"),
          new Statement("utdh", "mkdir -p @O; find @O -mindepth 1 -delete; cat @I > @O/f$A"),
          new Statement("utdh", "mkdir -p @O; find @O -name 'f?' -delete; cat @I > @O/f$A"),
          new Statement("utd", "mkdir -p @O; ls @O > @O.names; rm -rf @O; mkdir @O; echo > @O/f$A"),
          new Statement("td", "{ [ ! -d @O ] || cat @O/*; } > @O.all; mkdir -p @O"),
          new Statement(
              "t",
              "printf '@O: @O.1 @O.2\\n\\tcat $^ | cksum > $@\\n@O.1: @I\\n\\tcksum < $< > $@\\n@O.2: @J\\n\\tcksum < $< > $@\\n' | make -rsf -"),
          new Statement("t", "printf '@O: @I\\n\\tcksum < $< > $@\\n' | make -rsf -"),
          new Statement(
              "td",
              "printf '@O: @I\\n\\tmkdir -p $@; cksum < $< > $@/f; touch $@\\n' | make -rsf -"),
          new Statement("utd", "mkdir -p @O; rm -rf @O/* @O/.*; cat @I > @O/f$A"),
          new Statement("utdh", "mkdir -p @O; find @O -name \"f$A\" -delete; cat @I > @O/f$A"),
          new Statement("uts", "sed -i s/0/1/ @S"),
          new Statement("uts", "v=$(cat @S) && echo \"$v\" | tr 0 1 > @S"),
          new Statement("uts", "chmod +x @S"),
          new Statement("uts", "[ ! -f @S ] || mv -T @S @O"),
          new Statement("uts", "rm -f @S"),
          new Statement(
              "uts",
              "if mv -T src/d src/aside; then cat src/aside/c > @O; mv -T src/aside src/d; fi"));

  /**
   * Before each statement it is killed if a file of that number is in the directory $STOP.
   *
   * @param earlier the files that earlier steps write; this one's are added
   */
  static RandomScript of(Random random, String id, List<String> earlier, boolean isAlone) {
    List<Statement> chosen = new ArrayList<>();
    for (int i = random.nextInt(4); i >= 0; i--) {
      chosen.add(pick(random, STATEMENTS));
    }
    // What only looks at a file and changes it afterwards gives no sign that it has more to do.
    chosen.sort(Comparator.comparing(statement -> !statement.traits.contains("s")));
    boolean onlyTarget = random.nextInt(3) == 0;
    List<String> outputs = new ArrayList<>();
    for (int i = 0; i < chosen.size(); i++) {
      outputs.add(
          (onlyTarget
                  ? "target/"
                  : pick(random, List.of("target/", "target/deep/", "gen/", "src/", "")))
              + id
              + i);
    }
    StringBuilder text = new StringBuilder();
    StringBuilder traits = new StringBuilder();
    List<String> written = new ArrayList<>();
    for (int i = 0; i < chosen.size(); i++) {
      Statement statement = chosen.get(i);
      String output = outputs.get(i);
      String parent = RelativePaths.parentOf(output);
      text.append("[ ! -e $STOP/" + i + " ] || kill -9 $$\n")
          .append(parent.isEmpty() ? "" : "mkdir -p " + parent + "\n")
          .append(
              statement
                  .text
                  .replace("@PRUNE", isAlone ? "" : "-path ./target/sandbox -prune -o")
                  .replace("@O", output)
                  .replace("@S", pick(random, SOURCES))
                  .replace("@I", input(random, earlier))
                  .replace("@J", input(random, earlier))
                  .replace("@L", pick(random, outputs)))
          .append('\n');
      traits.append(statement.traits);
      boolean isDirectory = statement.traits.contains("d");
      earlier.add(isDirectory ? output + "/f" : output);
      written.addAll(
          isDirectory
              ? List.of(output, output + "/f", output + "/f1", output + "/mine")
              : List.of(output));
      if (statement.text.contains("@O.1")) {
        written.add(output + ".1");
      }
    }
    return new RandomScript(
        text + "true",
        chosen.size(),
        written,
        traits.indexOf("u") < 0,
        traits.indexOf("t") >= 0,
        onlyTarget && traits.indexOf("s") < 0,
        traits.indexOf("h") >= 0);
  }

  private static String input(Random random, List<String> earlier) {
    return pick(random, earlier.isEmpty() || random.nextInt(3) > 0 ? SOURCES : earlier);
  }

  static <T> T pick(Random random, List<T> items) {
    return items.get(random.nextInt(items.size()));
  }
}
