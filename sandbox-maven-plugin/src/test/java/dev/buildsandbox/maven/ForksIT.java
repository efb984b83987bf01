package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The tools that other plugins start, in builds whose POMs do not name the plugin. */
@Tag("slow")
class ForksIT {
  private static final String ANTRUN =
      "<artifactId>maven-antrun-plugin</artifactId><version>3.1.0</version>";

  @TempDir Path temp;

  @BeforeEach
  void needsTheTracer() {
    new Project(temp, "probe").traced();
  }

  private UserProject ant(String tasks) {
    return new UserProject(temp, "app")
        .extended("sandbox.adopt.forks=true")
        .write("in.txt", "one")
        .write(
            "pom.xml",
            UserProject.pom(
                "app",
                "<packaging>pom</packaging>",
                UserProject.plugin(
                    ANTRUN,
                    UserProject.execution(
                        "tools", "validate", "run", "<target>" + tasks + "</target>"))));
  }

  @Test
  void theFrontEndExampleHitsInASecondJobAndKeepsNoProxyPassword() throws IOException {
    Path node = Needs.tool("node").toRealPath();
    Path npm = Needs.tool("npm").toRealPath().getParent().getParent();
    UserProject first = UserProject.example(temp, "frontend", "one").asJob();
    // The plugin takes this for a node that it has downloaded.
    String version =
        "-Dnode.version="
            + first
                .sh(
                    "rm -rf node node_modules; mkdir -p node/node_modules; ln -s "
                        + node
                        + " node/node; ln -s "
                        + npm
                        + " node/node_modules/npm; node -v")
                .strip();
    assertThat(first.succeeds("verify", version))
        .contains("Sandbox: 4 steps")
        .doesNotContain("ot cached");

    UserProject second = first.nextJob(temp, "two/job");
    assertThat(second.succeeds("verify", version))
        .contains(
            "install: from-cache",
            "bundle: from-cache",
            "script-tests: from-cache",
            "default-test: from-cache");
    second.environment.put("CURRENCY", "CHF");
    String settings =
        Files.readString(Path.of(System.getProperty("test.settings")))
            .replace(
                "</settings>",
                "<proxies><proxy><host>127.0.0.1</host><port>1</port><username>ann</username><password>planted-word</password></proxy></proxies></settings>");
    second.write("../settings.xml", settings);
    assertThat(second.succeeds("-o", "-s", "../settings.xml", "frontend:npm@bundle", version))
        .contains("variable CURRENCY was added")
        .doesNotContain("planted");
    assertThat(second.read("target/classes/static/app.js")).contains("CHF");
    assertThat(second.read("target/sandbox/bundle.json")).contains("ann:***@");
    assertThat(second.sh("grep -rl planted target " + temp + "/home || true")).isEmpty();
  }

  @Test
  void bothProtobufPluginsHitInASecondJob() {
    String protoc = Needs.tool("protoc").toString();
    String xolstice =
        UserProject.plugin(
            "<groupId>org.xolstice.maven.plugins</groupId><artifactId>protobuf-maven-plugin</artifactId><version>0.6.1</version>",
            UserProject.execution(
                "older",
                "validate",
                "compile",
                "<protocExecutable>" + protoc + "</protocExecutable>"));
    String ascopes =
        UserProject.plugin(
            "<groupId>io.github.ascopes</groupId><artifactId>protobuf-maven-plugin</artifactId><version>3.10.3</version>",
            UserProject.execution(
                "newer",
                "validate",
                "generate",
                "<protocVersion>PATH</protocVersion><sourceDirectories><d>src/main/proto</d></sourceDirectories><outputDirectory>target/newer</outputDirectory>"));
    // That one needs Maven 3.9.
    boolean hasBoth = System.getProperty("test.maven.home").matches(".*maven-(3\\.9|4).*");
    UserProject first =
        new UserProject(temp, "one")
            .extended("sandbox.adopt.forks=true")
            .write("src/main/proto/a.proto", "syntax = 'proto3'; message A {}")
            .write("pom.xml", UserProject.pom("app", "", xolstice + (hasBoth ? ascopes : "")))
            .asJob();
    first.succeeds("validate");
    UserProject second = first.nextJob(temp, "two/job");
    assertThat(second.succeeds("validate"))
        .contains("older: from-cache", hasBoth ? "newer: from-cache" : "")
        .doesNotContain("executed");
    String sources = "find target -name '*.java' | sort | xargs cat";
    assertThat(second.sh(sources)).isEqualTo(first.sh(sources)).contains("class A ");
    second.write("src/main/proto/a.proto", "syntax = 'proto3'; message A {} message B {}");
    assertThat(second.succeeds("validate")).contains("input src/main/proto/a.proto changed");
    assertThat(second.sh(sources)).contains("class B ");
  }

  @Test
  void antGetsOutputsAndExitCodesAsItAlwaysDid() {
    UserProject project =
        ant(
            """
            <exec executable="cat" outputproperty="word"><arg value="in.txt"/></exec>
            <exec executable="sh" resultproperty="code"><arg line="-c 'exit 3'"/></exec>
            <exec executable="tr" inputstring="abc" outputproperty="upper"><arg line="a-z A-Z"/></exec>
            <exec executable="date"/>
            <exec executable="no-such-program" failifexecutionfails="false"/>
            <exec executable="sh" spawn="true"><arg line="-c 'sleep 3; touch late'"/></exec>
            <echo message="got ${word} ${code} ${upper}"/>
            """);
    project.succeeds("validate");
    Shell.await(
        "the spawned process has outlived the build",
        () -> Files.exists(project.root.resolve("late")));
    assertThat(project.succeeds("validate"))
        .contains(
            "tools: up-to-date",
            "tools#2: failed",
            "it gets data on its standard input",
            "date depends on the machine or the moment",
            "Cannot run program \"no-such-program\"",
            "got one 3 ABC");
    project.write("in.txt", "two");
    assertThat(project.succeeds("sandbox:explain", "-Dsandbox.action=tools"))
        .contains("tools: would run:\n  input in.txt changed");
  }

  @Test
  void theSettingsChooseWhatIsCachedAndDoctorTellsOfTheRest() {
    UserProject project = ant("<exec executable='cat'><arg value='in.txt'/></exec>").extended();
    assertThat(project.succeeds("validate", "sandbox:doctor"))
        .contains("would be cached with sandbox.adopt.forks=true")
        .doesNotContain("tools: ");
    project.extended("sandbox.adopt.forks=true");
    assertThat(project.succeeds("validate", "-Dsandbox.adopt.exclude=antrun"))
        .doesNotContain("tools: ");
    assertThat(project.succeeds("validate", "-Dsandbox.adopt.exclude=tool"))
        .contains("The nearest name is tools.", "tools: executed");
    assertThat(project.fails("sandbox:audit", "-Dsandbox.action=tools"))
        .contains("only its own plugin can start");
  }

  @Test
  void aFurtherPluginCanBeNamed() {
    UserProject project =
        new UserProject(temp, "app")
            .write(
                "pom.xml",
                UserProject.pom(
                    "app",
                    "",
                    UserProject.COMPILER.replace("<release>", "<fork>true</fork><release>")))
            .write("src/main/java/A.java", "class A {}")
            .extended("sandbox.adopt.forks=true", "sandbox.adopt.include=compiler");
    assertThat(project.succeeds("compile")).containsPattern("default-compile(#\\d)?: executed");
    assertThat(project.root.resolve("target/classes/A.class")).exists();
  }

  @Test
  void whereTheHookCannotBindAllRunsAsBeforeAndTheBuildSaysSoOnce() throws IOException {
    String java25 = System.getenv("JAVA25_HOME");
    Needs.that(java25 != null, "JAVA25_HOME");
    UserProject project = ant("<exec executable='cat'><arg value='in.txt'/></exec>");
    project.environment.putAll(Map.of("JAVA_HOME", java25, "MAVEN_OPTS", ""));
    assertThat(project.succeeds("validate", "validate"))
        .contains("tools: executed", "tools: up-to-date");
    assertThat(project.succeeds("validate", "validate", "-Dsandbox.observe=false"))
        .containsOnlyOnce("run without the cache, because sandbox.observe is false")
        .doesNotContain("tools: ");
    project.environment.put("MAVEN_OPTS", "--illegal-native-access=deny");
    // Later releases of Maven allow native code themselves.
    boolean isRefused =
        !Files.readString(Path.of(project.launcher.get(0))).contains("--enable-native-access");
    assertThat(project.succeeds("validate", "validate"))
        .containsOnlyOnce(isRefused ? "Java refuses native code here" : "Sandbox: 2 steps");
  }
}
