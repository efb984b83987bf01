package dev.buildsandbox.maven;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The parts of a build of several modules, whose compiler is cached. */
final class Reactor {
  private Reactor() {}

  static UserProject of(Path base, String name, String plugins, String... modules) {
    new Project(base, "probe").traced();
    Needs.that(Platform.ARCHITECTURE.equals("x86_64"), "an observed thread");
    return new UserProject(base, name)
        .extended("sandbox.adopt.mojos=true")
        .write(
            "pom.xml",
            UserProject.pom(
                "root",
                "<packaging>pom</packaging>"
                    + TestedProject.PROPERTIES
                    + "<modules>"
                    + Stream.of(modules)
                        .map(module -> Words.element("module", module))
                        .collect(Collectors.joining())
                    + "</modules>",
                UserProject.COMPILER + plugins))
        .asJob();
  }

  static String module(String name, String dependencies, String plugins) {
    return UserProject.pom(
        name,
        "<parent><groupId>test</groupId><artifactId>root</artifactId><version>1</version></parent><dependencies>"
            + dependencies
            + "</dependencies>",
        plugins);
  }

  static String on(String module) {
    return TestedProject.dependency("test", module, "1");
  }

  /** The outcome of a step in each module that has it, as in "lib=executed". */
  static List<String> outcomes(String step, String log) {
    return Pattern.compile(
            "@ (\\S+) ---\\R(?:(?!.* ---\\R).*\\R)*?\\[INFO] "
                + step
                + ": (executed|from-cache|up-to-date|failed) ")
        .matcher(log)
        .results()
        .map(found -> found.group(1) + "=" + found.group(2))
        .toList();
  }

  /** Each class with its checksum, and the entries of each jar. */
  static String products(UserProject project) {
    return project.sh(
        "find . -name '*.class' | sort | xargs -r cksum; for jar in $(find . -name '*.jar' | sort); do echo $jar; unzip -Z1 $jar | sort; done");
  }
}
