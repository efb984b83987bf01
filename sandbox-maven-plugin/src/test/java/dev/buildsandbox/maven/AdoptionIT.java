package dev.buildsandbox.maven;

import static dev.buildsandbox.maven.UserProject.COMPILER;
import static dev.buildsandbox.maven.UserProject.EXEC;
import static dev.buildsandbox.maven.UserProject.SANDBOX;
import static dev.buildsandbox.maven.UserProject.execution;
import static dev.buildsandbox.maven.UserProject.plugin;
import static dev.buildsandbox.maven.UserProject.pom;
import static dev.buildsandbox.maven.UserProject.shell;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Servers;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** With adoption, an unedited build gives the same artifacts. */
class AdoptionIT {
  @TempDir Path temp;

  private static String append(String id, String phase) {
    return execution(
        id,
        phase,
        "exec",
        shell(
            "mkdir -p target/classes; echo "
                + id
                + " $(ls target/classes) >> target/classes/order.txt"));
  }

  @Test
  @Tag("slow")
  void aParallelMultiModuleBuildGivesTheSameArtifacts() {
    UserProject project = new UserProject(temp, "project");
    String parent =
        "<parent><groupId>test</groupId><artifactId>root</artifactId><version>1</version></parent>";
    String exec = EXEC;
    project.write(
        ".mvn/extensions.xml", "<extensions><extension>" + SANDBOX + "</extension></extensions>");
    project.write(
        "pom.xml",
        pom(
            "root",
            "<packaging>pom</packaging><modules><module>lib</module><module>app</module><module>other</module></modules>",
            plugin(exec, append("inherited", "compile")) + COMPILER));
    project.write(
        "lib/src/main/java/Lib.java",
        "public class Lib { public static void main(String[] a) throws Exception { java.nio.file.Files.writeString(java.nio.file.Path.of(a[0]), \"made\"); } }");
    project.write(
        "lib/pom.xml", pom("lib", parent, plugin(exec, append("early", "process-resources"))));
    project.write(
        "app/pom.xml",
        pom(
            "app",
            parent
                + "<dependencies><dependency><groupId>test</groupId><artifactId>lib</artifactId><version>1</version></dependency></dependencies>",
            plugin(
                exec,
                execution(
                    "in-process",
                    "compile",
                    "java",
                    "<mainClass>Lib</mainClass><commandlineArgs>${project.build.outputDirectory}/a.txt</commandlineArgs>"),
                append("after", "compile"),
                execution(
                    "declared",
                    "compile",
                    "java",
                    "<mainClass>Lib</mainClass><addOutputToClasspath>false</addOutputToClasspath><commandlineArgs>${project.build.outputDirectory}/b.txt</commandlineArgs><outputs><output>target/classes/b.txt</output></outputs>"))));
    project.write(
        "other/pom.xml",
        pom(
            "other",
            parent
                + "<profiles><profile><id>on</id><build><plugins>"
                + plugin(exec, append("profiled", "compile"))
                + "</plugins></build></profile></profiles>",
            ""));
    String contents =
        "for jar in */target/*.jar; do mkdir -p ../x; (cd ../x; rm -rf *; jar xf ../project/$jar; rm -r META-INF; grep -ra '' . | sort); done";

    assertThat(project.succeeds("package", "-T", "2", "-Pon")).doesNotContain("Sandbox:");
    String plain = project.sh(contents);
    project.sh("rm -r target */target");
    String log = project.succeeds("package", "-T", "2", "-Pon", "-Dsandbox.adopt=true");

    assertThat(project.sh(contents))
        .isEqualTo(plain)
        .contains("inherited Lib.class", "after a.txt order.txt", "profiled");
    assertThat(log)
        .contains("Sandbox: 8 steps", "declared: executed")
        .doesNotContain("in-process: ");
    // The sibling's jar is made again, with new times in it.
    project.sh("rm -r target */target");
    assertThat(project.succeeds("package", "-Dsandbox.adopt=true"))
        .contains("declared: from-cache");
    assertThat(
            project.succeeds(
                "dev.buildsandbox:sandbox-maven-plugin:" + UserProject.VERSION + ":explain",
                "-Dsandbox.adopt=true",
                "-Dsandbox.action=app:declared"))
        .contains("app:declared: up-to-date");
  }

  @Test
  void oneSettingGivesAnUneditedBuildACache() {
    UserProject project =
        new UserProject(temp, "project")
            .write("src/a", "1")
            .write(
                ".mvn/extensions.xml",
                "<extensions><extension>" + SANDBOX + "</extension></extensions>");
    project.write(
        "pom.xml",
        pom(
            "app",
            "<packaging>pom</packaging>",
            plugin(
                EXEC,
                execution(
                    "unpack",
                    "initialize",
                    "exec",
                    shell("mkdir -p target/bin; cp /bin/cp target/bin/tool")),
                execution(
                    "copy",
                    "generate-sources",
                    "exec",
                    "<executable>target/bin/tool</executable><commandlineArgs>src/a target/a</commandlineArgs>"),
                execution(
                    "publish", "generate-sources", "exec", shell("cp target/a ../published")))));
    String cached = "-Dsandbox.adopt.cache";
    assertThat(project.succeeds("generate-sources", cached))
        .contains("copy: executed", "published, which is outside the workspace");
    assertThat(project.succeeds("generate-sources", cached))
        .contains(
            "unpack: up-to-date",
            "copy: up-to-date",
            "publish: executed",
            "Not cached",
            "app:publish");
    project.sh("rm -r target");
    String learn = "dev.buildsandbox:sandbox-maven-plugin:" + UserProject.VERSION + ":learn";
    assertThat(project.fails(learn, "-Dsandbox.action=copy")).contains("-Dsandbox.adopt");
    assertThat(project.fails(learn, "-Dsandbox.action=copy", "-Dsandbox.adopt"))
        .contains("mvn generate-sources sandbox:learn");
    assertThat(project.succeeds("generate-sources", learn, "-Dsandbox.action=copy", cached))
        .contains("unpack: from-cache", "copy: from-cache", "<input>src/a</input>");
    assertThat(project.succeeds("generate-sources", cached, "-Dsandbox.adopt.exclude=copy"))
        .contains("unpack: up-to-date", "copy: executed", "sandbox.adopt.exclude names it");
    assertThat(project.succeeds("generate-sources", "-Dsandbox.adopt")).contains("copy: executed");
  }

  @Test
  @Tag("slow")
  void thePrefixResolvesWithThePluginOnlyAsAnExtension() {
    UserProject project =
        new UserProject(temp, "project")
            .write(
                ".mvn/extensions.xml",
                "<extensions><extension>" + SANDBOX + "</extension></extensions>")
            .write("pom.xml", pom("app", "<packaging>pom</packaging>", ""));
    assertThat(project.succeeds("sandbox:explain")).contains("this build has no steps");
  }

  @Test
  @Tag("slow")
  void oneStepCanGoUnobservedAndAnotherBeCachedDespiteTheNetwork() {
    UserProject project =
        new UserProject(temp, "project")
            .write(
                ".mvn/extensions.xml",
                "<extensions><extension>" + SANDBOX + "</extension></extensions>")
            .write(
                ".mvn/sandbox.properties",
                "sandbox.adopt.cache=true\nsandbox.network=other, app:fetch\n");
    String connect =
        shell("bash -c 'echo > /dev/tcp/127.0.0.1/" + Servers.freePort() + "' || true");
    project.write(
        "pom.xml",
        pom(
            "app",
            "<packaging>pom</packaging>",
            plugin(
                EXEC,
                execution(
                    "shy",
                    "initialize",
                    "exec",
                    shell("! grep observer /proc/self/maps") + "<observe>false</observe>"),
                execution("fetch", "initialize", "exec", connect),
                execution("post", "initialize", "exec", connect))));
    project.succeeds("initialize");
    assertThat(project.succeeds("initialize"))
        .contains(
            "shy: executed",
            "fetch: up-to-date",
            "post: executed",
            "sandbox.network=other,app:fetch,app:post@127.0.0.1:");
  }

  @Test
  void anAdoptedStepFindsWhatItWouldUnderExecAndSettles() {
    UserProject project =
        new UserProject(temp, "project")
            .write("src/a", "0")
            .write(
                ".mvn/extensions.xml",
                "<extensions><extension>" + SANDBOX + "</extension></extensions>")
            .write(
                ".mvn/sandbox.properties",
                "sandbox.adopt.cache=true\nsandbox.toolCaches=../cache, **/.hits\n");
    project.write(
        "pom.xml",
        pom(
            "app",
            "<packaging>pom</packaging>",
            plugin(
                EXEC,
                execution(
                    "first",
                    "initialize",
                    "exec",
                    shell(
                        // Maven 4 creates the directory itself.
                        (UserProject.ON_MAVEN_4 ? "" : "mkdir target; ")
                            + "echo $$ >> src/.hits; mkdir -p ../cache; echo $$ >> ../cache/hits")),
                execution("format", "initialize", "exec", shell("sed -i s/0/1/ src/a")))));
    assertThat(project.succeeds("initialize"))
        .contains(
            "format: it will run again in the next build in this checkout, because it changed src/a, which it had read.");
    assertThat(project.succeeds("initialize")).contains("first: up-to-date", "format: executed");
    assertThat(project.succeeds("initialize")).contains("first: up-to-date", "format: up-to-date");
    assertThat(project.sh("ls -A")).doesNotContain(".sandbox");
    assertThat(project.fails("initialize", "-Dsandbox.toolCaches=."))
        .contains("the tool cache . holds a module");
  }
}
