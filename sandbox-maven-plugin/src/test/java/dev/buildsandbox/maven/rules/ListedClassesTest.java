package dev.buildsandbox.maven.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.Calls;
import dev.buildsandbox.core.testing.Project;
import java.io.File;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ListedClassesTest {
  @TempDir Path temp;

  @ParameterizedTest
  @CsvSource({
    "classes/Unread.class,UP_TO_DATE",
    "README.md,UP_TO_DATE",
    "classes/Read.class,EXECUTED",
    "classes/New.class,EXECUTED",
    "classes/Source.java,EXECUTED",
    "data/a.txt,EXECUTED"
  })
  void aFileThatWasOnlyListedOnTheClassPathCountsByItsName(String changed, Outcome outcome) {
    Calls calls = new Calls(temp);
    Project project = calls.project;
    calls.rules =
        step ->
            List.of(
                new ListedClasses(
                    new TestClasspath(List.of(project.path("classes")), step.layout()),
                    project.root));
    Stream.of(
            "classes/Unread.class",
            "classes/Read.class",
            "classes/Source.java",
            "data/a.txt",
            "README.md")
        .forEach(name -> project.write(name, "old"));
    Calls.Body javac =
        () ->
            Stream.of("classes", "data", "")
                    .flatMap(directory -> Stream.of(project.path(directory).toFile().listFiles()))
                    .filter(File::isFile)
                    .count()
                + project.read("classes/Read.class");
    assertThat(calls.expectStored(javac).effects().rules()).contains("listed-classes");

    project.write(changed, "new");
    calls.expect(outcome, javac);
  }
}
