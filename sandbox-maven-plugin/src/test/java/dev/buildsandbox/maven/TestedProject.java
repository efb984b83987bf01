package dev.buildsandbox.maven;

import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;

/** The parts of a project with JUnit tests. */
final class TestedProject {
  static final String JUNIT = dependency("org.junit.jupiter", "junit-jupiter", "5.13.4");
  static final String SUREFIRE =
      "<plugin><artifactId>maven-surefire-plugin</artifactId><version>3.5.4</version><configuration><argLine>@{argLine} -XX:TieredStopAtLevel=1 -XX:+UseSerialGC</argLine></configuration></plugin>";
  static final String PROPERTIES =
      "<properties><argLine/><project.build.sourceEncoding>UTF-8</project.build.sourceEncoding></properties>";
  static final String NOT_RUN = "The tests did not run; their result is from ";

  private TestedProject() {}

  static String dependency(String group, String artifact, String version) {
    return "<dependency><groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version></dependency>"
        .formatted(group, artifact, version);
  }

  static String pom(String name, String dependencies, String plugins) {
    return UserProject.pom(
        name,
        PROPERTIES + "<dependencies>" + JUNIT + dependencies + "</dependencies>",
        UserProject.COMPILER + SUREFIRE + plugins);
  }

  /** With one test of these statements. */
  static String test(String name, String statements) {
    return "import static org.junit.jupiter.api.Assertions.*; import java.net.*; import java.nio.file.*;"
        + " class "
        + name
        + " { @org.junit.jupiter.api.Test void test() throws Exception { "
        + statements
        + " } }";
  }

  static UserProject withTest(Path base, String statements) {
    new Project(base, "probe").traced();
    return new UserProject(base, "app")
        .extended("sandbox.adopt.tests=true")
        .write("pom.xml", pom("app", "", ""))
        .write("src/test/java/OneTest.java", test("OneTest", statements));
  }
}
