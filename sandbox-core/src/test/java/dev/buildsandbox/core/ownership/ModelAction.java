package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.testing.Project;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An execution in the model: its declarations, and its command both as a script and as a function.
 */
record ModelAction(
    Kind kind, String id, List<String> inputs, List<String> outputs, List<String> exclusive) {
  static final List<String> NAMES = List.of("a", "b", "c");

  /** In the order in which a build runs them. */
  enum Kind {
    GENERATE(
        "for n in a b c; do [ ! -e src/in/$n ] || echo \"gen $(cat src/in/$n)\" > src/out/$n; done"),
    /** Shares a directory with the generator, and writes one of its files as well. */
    OVERLAP(
        "[ ! -e src/in/b ] || { echo \"gen $(cat src/in/b)\" > src/out/b; mkdir -p src/out/sub; echo \"sub $(cat src/in/b)\" > src/out/sub/b; }"),
    PATCH("for n in a b c; do ! grep -qs ^gen src/out/$n || sed -i 's/$/+/' src/out/$n; done"),
    /** Renames, deletes, touches and formats the user's files. */
    TIDY(
        "cd docs; [ ! -e new ] || [ -e filed ] || mv new filed; rm -f junk; touch -c wake; [ ! -e text ] || sed -i s/user/USER/ text"),
    INSTALL(
        "rm -rf lib/*; for n in a b c; do [ ! -e src/in/$n ] || { mkdir lib/$n; echo \"lib $(cat src/in/$n)\" > lib/$n/index; }; done"),
    PACK("for n in a b c; do [ ! -e src/out/$n ] || cat src/out/$n; done > target/all");

    final String script;

    Kind(String script) {
      this.script = script;
    }
  }

  /** What a command is run on, and what it does there. */
  static final class Desk {
    final SortedMap<String, String> files;
    final Set<String> read = new HashSet<>();
    final Set<String> written = new HashSet<>();

    Desk(Map<String, String> files) {
      this.files = new TreeMap<>(files);
    }

    String read(String path) {
      read.add(path);
      return files.get(path);
    }

    void write(String path, String content) {
      written.add(path);
      files.put(path, content);
    }

    void derive(String from, String prefix, String to) {
      if (read(from) != null) {
        write(to, prefix + read(from));
      }
    }
  }

  static ModelAction random(Kind kind, Random random) {
    List<List<String>> inputs =
        switch (kind) {
          case GENERATE ->
              List.of(List.of("src/in"), List.of("src"), List.of("src/in", "src/out/a"));
          case OVERLAP, INSTALL -> List.of(List.of("src/in"), List.of("src"));
          case PATCH, PACK -> List.of(List.of("src/out"), List.of("src"));
          case TIDY -> List.of(List.of("docs"), List.of("docs", "src/in"));
        };
    List<String> outputs =
        switch (kind) {
          case GENERATE, OVERLAP, PATCH -> List.of(random.nextInt(3) == 0 ? "src/" : "src/out/");
          case TIDY -> List.of("docs/");
          case INSTALL -> List.of();
          case PACK -> List.of(random.nextBoolean() ? "target/all" : "target/");
        };
    return new ModelAction(
        kind,
        kind.name() + random.nextInt(2),
        inputs.get(random.nextInt(inputs.size())),
        outputs,
        kind == Kind.INSTALL ? List.of("lib/") : List.of());
  }

  boolean holds(String path) {
    return Stream.concat(outputs.stream(), exclusive.stream())
        .anyMatch(output -> path.startsWith(output));
  }

  Project configure(Project project) {
    project.id = id;
    project.inputs = inputs;
    project.excludes = exclusive;
    project.outputs = outputs;
    project.exclusiveOutputs = exclusive;
    return project;
  }

  void simulate(Desk desk) {
    switch (kind) {
      case GENERATE ->
          NAMES.forEach(name -> desk.derive("src/in/" + name, "gen ", "src/out/" + name));
      case OVERLAP -> {
        desk.derive("src/in/b", "gen ", "src/out/b");
        desk.derive("src/in/b", "sub ", "src/out/sub/b");
      }
      case PATCH -> {
        for (String name : NAMES) {
          String content = desk.read("src/out/" + name);
          if (content != null && content.startsWith("gen")) {
            desk.write("src/out/" + name, content.replace("\n", "+\n"));
          }
        }
      }
      case TIDY -> {
        if (!desk.files.containsKey("docs/filed")) {
          desk.derive("docs/new", "", "docs/filed");
          desk.files.remove("docs/new");
        }
        desk.files.remove("docs/junk");
        desk.derive("docs/wake", "", "docs/wake");
        if (desk.read("docs/text") != null) {
          desk.write("docs/text", desk.read("docs/text").replace("user", "USER"));
        }
      }
      case INSTALL ->
          NAMES.forEach(name -> desk.derive("src/in/" + name, "lib ", "lib/" + name + "/index"));
      case PACK ->
          desk.write(
              "target/all",
              NAMES.stream()
                  .map(name -> desk.files.getOrDefault("src/out/" + name, ""))
                  .collect(Collectors.joining()));
    }
  }
}
