package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.UserProject.SANDBOX;
import static dev.buildsandbox.maven.UserProject.execution;
import static dev.buildsandbox.maven.UserProject.plugin;
import static dev.buildsandbox.maven.UserProject.pom;
import static dev.buildsandbox.maven.UserProject.shell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.Needs;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Outputs beside the user's own files, in real builds and with real tools. */
@Tag("slow")
class OutputsIT {
  private static final String POM_PACKAGING = "<packaging>pom</packaging>";
  private static final String COMMIT =
      "git init -q; echo target > .gitignore; git add -A; git -c user.name=test -c user.email=test@example.invalid commit -qm all";
  @TempDir Path temp;

  private static String copying(String id, String output) {
    return execution(
        id,
        "validate",
        "exec",
        shell("cp src/in/* " + output)
            + "<inputs><input>src/in</input></inputs><outputs><output>"
            + output
            + "</output></outputs>");
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "none"})
  void protocWritesBesideHandWrittenCodeThatIsAllCommitted(String level) {
    Needs.tool("git");
    UserProject origin = UserProject.example(temp, "protoc", "origin");
    String order = "src/main/java/example/shop/Order.java";
    origin
        .write(
            "pom.xml",
            origin
                .read("pom.xml")
                .replace("${project.build.directory}/generated-sources/proto", "src/main/java")
                .replace("src/main/proto/**/*.proto", "src")
                .replace("target/generated-sources/proto", "src/main/java"))
        .write(".mvn/sandbox.properties", "sandbox.isolation=" + level)
        .write(order, "// mine");
    String log = origin.succeeds("-q", "generate-sources");
    String copy = origin.sh("find .sandbox/displaced -type f").strip();
    assertThat(log).contains("[WARNING] protoc: ", order, copy);
    assertThat(origin.read(copy)).isEqualTo("// mine");
    origin.succeeds("generate-sources");
    origin.sh(COMMIT + "; git clone -q . ../clone");

    UserProject clone = new UserProject(temp, "clone");
    assertThat(clone.succeeds("generate-sources"))
        .contains(level.equals("none") ? "protoc: executed" : "protoc: from-cache")
        .doesNotContain("[WARNING] protoc");
    assertThat(clone.sh("git status --short")).isEmpty();
    clone.sh("sed -i 's/Order/Purchase/' src/main/proto/shop/order.proto");
    assertThat(clone.succeeds("generate-sources")).doesNotContain("[WARNING] protoc");
    assertThat(clone.sh("git status --short"))
        .contains(
            " D src/main/java/example/shop/OrderOrBuilder.java",
            "?? src/main/java/example/shop/Purchase.java")
        .doesNotContain("Totals", "Money");
    assertThat(clone.root.resolve(".sandbox/displaced")).doesNotExist();
  }

  @ParameterizedTest
  @ValueSource(strings = {"auto", "none"})
  void npmHasNodeModulesToItself(String level) {
    Needs.tool("npm");
    String npm =
        "<executable>npm</executable><commandlineArgs>ci --offline --no-audit --no-fund</commandlineArgs>"
            + "<inputs><input>package*.json</input><input>tool-1.0.0.tgz</input></inputs><exclusiveOutputs><output>node_modules/</output></exclusiveOutputs>"
            + "<environment><deny>(?i)ci|node_.*|npm_.*</deny></environment>";
    UserProject project =
        new UserProject(temp, "web")
            .action(npm)
            .write(".mvn/sandbox.properties", "sandbox.isolation=" + level)
            .write(
                "../tool/package.json",
                "{\"name\": \"tool\", \"version\": \"1.0.0\", \"bin\": \"cli.js\"}")
            .write("../tool/cli.js", "#!/usr/bin/env node\nconsole.log('works')")
            .write(
                "package.json",
                "{\"name\": \"web\", \"dependencies\": {\"tool\": \"file:tool-1.0.0.tgz\"}}");
    project.sh(
        "export npm_config_cache=../npm npm_config_offline=true; npm pack ../tool; npm install --no-audit --no-fund");
    String tree = "find node_modules -printf '%p %y %m %l\\n' | sort; node_modules/.bin/tool";
    String installed = project.sh(tree);
    assertThat(project.succeeds("validate"))
        .contains("step: executed")
        .doesNotContain("[WARNING] step");
    assertThat(project.succeeds("validate")).contains("step: up-to-date");
    assertThat(project.write("node_modules/stray/index.js", "mine").succeeds("-q", "validate"))
        .contains("node_modules/stray/index.js", ".sandbox/displaced/");
    assertThat(project.sh(tree)).isEqualTo(installed).endsWith("works\n");
    assertThat(project.sh("cat .sandbox/displaced/*/node_modules/stray/index.js"))
        .isEqualTo("mine");

    project.sh("rm package-lock.json; echo '{\"lockfileVersion\": 3}' > package-lock.json");
    String log = project.action(npm.replace(">ci ", ">install ")).succeeds("validate");
    assertThat(log.contains("<output>package-lock.json</output>")).isEqualTo(!level.equals("none"));
  }

  @Test
  void onlyTheOutputsOfAnExecutionThatIsInNoProfileAreCleared() {
    String profile =
        "<profiles><profile><id>extra</id><build><plugins>"
            + plugin(SANDBOX, copying("rare", "rare/"))
            + "</plugins></build></profile></profiles>";
    UserProject project =
        new UserProject(temp, "app")
            .write("src/in/a", "A")
            .write("src/in/b", "B")
            .write(
                "pom.xml",
                pom(
                    "app",
                    POM_PACKAGING + profile,
                    plugin(SANDBOX, copying("one", "one/"), copying("two", "two/"))));
    project.succeeds("validate", "validate", "-Pextra");
    assertThat(project.manifest("one").outcome()).isEqualTo(Outcome.EXECUTED);
    project
        .write(
            "pom.xml",
            pom("app", POM_PACKAGING + profile, plugin(SANDBOX, copying("renamed", "one/"))))
        .sh("rm src/in/b");
    assertThat(project.succeeds("validate")).contains("two/a").doesNotContain("[WARNING] renamed");
    assertThat(project.sh("find one two rare -type f 2>/dev/null | sort").lines())
        .containsExactly("one/a", "rare/a", "rare/b");
  }

  @Test
  void aFixtureIsNoModuleAndAModuleIsNoExclusiveOutput() {
    String list =
        shell("find lib fixture -type f | sort > list")
            + "<inputs><input>lib</input><input>fixture</input></inputs><outputs><output>list</output></outputs>";
    String body = POM_PACKAGING + "<modules><module>lib/core</module></modules>";
    UserProject project =
        new UserProject(temp, "app")
            .write("lib/core/pom.xml", pom("core", POM_PACKAGING, ""))
            .write("lib/core/target/built", "")
            .write("fixture/pom.xml", "")
            .write("fixture/target/expected", "")
            .write(
                "pom.xml",
                pom("app", body, plugin(SANDBOX, execution("step", "validate", "exec", list))));
    project.succeeds("-N", "validate");
    assertThat(project.read("list").lines())
        .containsExactly("fixture/pom.xml", "fixture/target/expected", "lib/core/pom.xml");
    project.write(
        "pom.xml",
        pom(
            "app",
            body,
            plugin(
                SANDBOX,
                execution(
                    "step",
                    "validate",
                    "exec",
                    shell("true")
                        + "<exclusiveOutputs><output>lib/</output></exclusiveOutputs>"))));
    assertThat(project.fails("-N", "validate")).contains("the exclusive output lib holds a module");
    assertThat(project.root.resolve("lib/core/pom.xml")).exists();
  }
}
