package dev.buildsandbox.maven;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;

/** Unit tests see the libraries as they are, and users see what shading left of them. */
class ShadedJarIT {
  @Test
  void noBundledClassIsMissing() {
    StringWriter report = new StringWriter();
    PrintWriter writer = new PrintWriter(report);
    String jar = "target/sandbox-maven-plugin-" + System.getProperty("test.version") + ".jar";
    ToolProvider.findFirst("jdeps").orElseThrow().run(writer, writer, "--missing-deps", jar);
    assertThat(report.toString().lines())
        .as("Maven's own classes are missing, by design")
        .anyMatch(line -> line.contains("-> org.apache.maven."))
        .filteredOn(line -> line.contains("-> dev.buildsandbox."))
        .isEmpty();
  }
}
