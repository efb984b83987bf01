package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What a newcomer does with a build that has never seen the plugin. */
@Tag("slow")
class InitIT {
  @TempDir Path temp;

  @Test
  void oneCommandSwitchesTheCacheOnAndOneSettingSwitchesItOff() {
    new Project(temp, "probe").traced();
    UserProject shop = UserProject.example(temp, "unedited", "shop");
    Path home = temp.resolve("unused-home");
    shop.environment.put("MAVEN_SANDBOX_HOME", home.toString());
    String pom = shop.read("pom.xml");
    shop.succeeds("dev.buildsandbox:sandbox-maven-plugin:" + UserProject.VERSION + ":init");
    assertThat(shop.read("pom.xml")).isEqualTo(pom);

    assertThat(shop.succeeds("test", "-Dsandbox.enabled=false", "-Dsandbox.report"))
        .contains("Tests run: 1")
        .doesNotContain("executed in", "Sandbox:");
    assertThat(shop.sh("find . -name '*sandbox*'").strip()).isEqualTo("./.mvn/sandbox.properties");
    assertThat(home).doesNotExist();

    assertThat(shop.succeeds("sandbox:doctor"))
        .containsSubsequence("Will be cached", "shop:page", "Will not be cached")
        .containsSubsequence("Will be cached", "shop:default-test", "Will not be cached");
    assertThat(shop.succeeds("sandbox:doctor", "-DforkCount=0"))
        .containsSubsequence("Will not be cached", "shop:default-test", "forkCount");

    shop.write(
        "stamped.xml",
        pom.replace(
            "</plugins>",
            "<plugin><groupId>biz.aQute.bnd</groupId><artifactId>bnd-maven-plugin</artifactId><version>7.1.0</version></plugin></plugins>"));
    assertThat(
            shop.succeeds(
                "-f",
                "stamped.xml",
                "dev.buildsandbox:sandbox-maven-plugin:" + UserProject.VERSION + ":doctor"))
        .contains(
            "writes the time of the build into a file", "#Bnd-LastModified", "sandbox.adopt.tests")
        .doesNotContain("sandbox.image.maxSize");

    shop.write("src/test/java/Broken.java", "broken");
    shop.fails("test", "-Dsandbox.report");
    assertThat(shop.read("target/sandbox-report/report.json")).contains(":shop:page");
  }

  @Test
  void aPomMayLoadThePluginAsAnExtensionOnceMore() {
    new Project(temp, "probe").traced();
    UserProject shop =
        UserProject.example(temp, "unedited", "shop")
            .extended(
                "sandbox.adopt.tests=true", "sandbox.adopt.mojos=true", "sandbox.adopt.cache=true");
    shop.write(
        "pom.xml",
        shop.read("pom.xml")
            .replace(
                "</plugins>",
                "<plugin>"
                    + UserProject.SANDBOX
                    + "<extensions>true</extensions></plugin></plugins>"));

    assertThat(shop.succeeds("test"))
        .containsOnlyOnce("page: executed")
        .containsOnlyOnce("default-test: executed")
        .containsOnlyOnce("Sandbox: ");
    assertThat(shop.succeeds("clean", "test"))
        .containsOnlyOnce("page: from-cache")
        .containsOnlyOnce("The tests did not run")
        .containsOnlyOnce("Sandbox: ");
  }
}
