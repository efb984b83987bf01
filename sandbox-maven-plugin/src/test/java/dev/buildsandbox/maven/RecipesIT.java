package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.UserProject.SANDBOX;
import static dev.buildsandbox.maven.UserProject.execution;
import static dev.buildsandbox.maven.UserProject.plugin;
import static dev.buildsandbox.maven.UserProject.pom;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.step.Level;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The blocks of docs/recipes.md, with the system's own tools. */
class RecipesIT {
  private static final List<String> IDS =
      List.of("install", "bundle", "python", "cmake", "cargo", "git", "java");
  private static final String COMMIT =
      "git -c user.name=t -c user.email=t@example.com commit -qam x --allow-empty";

  @TempDir Path temp;

  private static String recipes() throws IOException {
    List<String> blocks =
        Pattern.compile("(?s)```xml\n(.*?)```")
            .matcher(Files.readString(Path.of("../docs/recipes.md")))
            .results()
            .map(block -> block.group(1))
            .toList();
    assertThat(blocks).hasSameSizeAs(IDS);
    return pom(
        "app",
        "<packaging>pom</packaging>",
        plugin(
            SANDBOX,
            IntStream.range(0, IDS.size())
                .mapToObj(i -> execution(IDS.get(i), "validate", "exec", blocks.get(i)))
                .toArray(String[]::new)));
  }

  private static void writeSources(UserProject project, int version) {
    project
        .write("web/package/package.json", "{\"name\": \"word\", \"version\": \"1.0.0\"}")
        .write("web/package/index.js", "module.exports = " + version)
        .write(
            "web/package.json",
            "{\"name\": \"web\", \"scripts\": {\"build\": \"node -p \\\"require('word')\\\" > ../target/web/out\"}, \"dependencies\": {\"word\": \"file:vendor/word.tgz\"}}")
        .sh(
            "cd web; mkdir -p vendor; tar czf vendor/word.tgz package; rm -rf package package-lock.json node_modules; npm install --package-lock-only --offline --no-audit --cache "
                + project.root
                + ".npm");
    project
        .write(
            "py/main.py",
            "import multiprocessing, sys\nif __name__ == '__main__':\n  with multiprocessing.Pool(2) as pool:\n    print(pool.map(abs, [-"
                + version
                + "])[0], file=open(sys.argv[1] + '/out', 'w'))")
        .write(
            "native/CMakeLists.txt",
            "cmake_minimum_required(VERSION 3.15)\nproject(app C)\nadd_executable(app main.c)\ninstall(TARGETS app)")
        .write("native/main.c", "#include <stdio.h>\nint main() { puts(\"" + version + "\"); }")
        .write("rust/Cargo.toml", "[package]\nname = \"app\"\nversion = \"1.0.0\"")
        .write("rust/src/main.rs", "fn main() { println!(\"" + version + "\"); }")
        .write(
            "tool/Main.java",
            "import java.nio.file.*; class Main { public static void main(String[] a) throws Exception { Files.move(Files.writeString(Files.createTempFile(null, null), \""
                + version
                + "\\n\"), Path.of(a[0], \"out\")); } }")
        .sh("git add -A; " + COMMIT + "; git tag " + version);
  }

  private static void expect(UserProject project, Level level, Outcome outcome, int version) {
    String java = Path.of(System.getProperty("java.home"), "bin").toString();
    project.environment.put("PATH", "/usr/bin:/bin:" + java + ":" + System.getenv("PATH"));
    String log = project.succeeds("validate", "-Dsandbox.isolation=" + Words.label(level));
    assertThat(IDS)
        .as(log)
        .allMatch(
            id ->
                project.manifest(id).outcome() == outcome
                    && project.manifest(id).effects().coverage().gap().isEmpty());
    assertThat(log).doesNotContain("not an input", "not inputs");
    assertThat(
            project.sh(
                "cd target; cat web/out py/out version.txt tool/out; native/bin/app; rust/release/app"))
        .isEqualTo((version + "\n").repeat(6));
  }

  @ParameterizedTest
  @EnumSource(names = {"NAMESPACE", "LANDLOCK"})
  void eachBuildsIsRestoredAndReruns(Level level) throws IOException {
    Stream.of("npm", "python3", "cmake", "make", "cargo", "git").forEach(Needs::tool);
    new Project(temp, "probe").traced().at(level);
    new UserProject(temp, "main")
        .write("pom.xml", recipes())
        .write(".gitignore", "target\nnode_modules")
        .sh("git init -q; git add -A; " + COMMIT + "; git worktree add -q ../tree");
    UserProject tree = new UserProject(temp, "tree");
    writeSources(tree, 1);
    expect(tree, level, Outcome.EXECUTED, 1);
    expect(tree, level, Outcome.UP_TO_DATE, 1);
    UserProject second = new UserProject(temp, "second");
    second.sh("cp -a ../tree/. .; rm -rf target web/node_modules .sandbox");
    expect(second, level, Outcome.FROM_CACHE, 1);
    writeSources(tree, 2);
    expect(tree, level, Outcome.EXECUTED, 2);
  }
}
