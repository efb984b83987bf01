package dev.buildsandbox.maven.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.key.KeyRule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;

/**
 * Takes the name of the checkout's directory for the project's own, if the top POM has it as an
 * artifact's. Tests and Javadoc write that word in any checkout, as Cucumber does into its reports.
 */
public final class ProjectName implements KeyRule {
  private final Path workspace;

  public ProjectName(Path workspace) {
    this.workspace = workspace;
  }

  @Override
  public String name() {
    return "project-name";
  }

  @Override
  public String unsoundIf() {
    return "A test or a doclet writes the name of the checkout's directory into a file, and that is the name of the project too.";
  }

  @Override
  public boolean excusesNameOfCheckout() {
    String name = Pattern.quote(Value.of(Directories.nameOf(workspace)).octets());
    try {
      return Pattern.compile("<(artifactId|module)>\\s*" + name + "\\s*</")
          .matcher(Files.readString(workspace.resolve("pom.xml"), ISO_8859_1))
          .find();
    } catch (IOException noPom) {
      return false;
    }
  }
}
