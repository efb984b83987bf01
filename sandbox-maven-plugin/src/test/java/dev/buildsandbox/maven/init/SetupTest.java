package dev.buildsandbox.maven.init;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.PropertiesFile;
import dev.buildsandbox.core.testing.Needs;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.maven.model.Plugin;
import org.apache.maven.project.MavenProject;
import org.codehaus.plexus.util.xml.XmlStreamReader;
import org.codehaus.plexus.util.xml.Xpp3DomBuilder;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SetupTest {
  private static final String OURS =
      "<groupId>dev.buildsandbox</groupId><artifactId>sandbox-maven-plugin</artifactId>";
  private static final String OTHER =
      "<extension><groupId>a</groupId><artifactId>b</artifactId><version>1</version></extension>";

  @TempDir Path root;

  private final MavenProject project = new MavenProject();

  private Path file(String name) throws IOException {
    return Files.createDirectories(root.resolve(".mvn")).resolve(name);
  }

  /** Runs it twice, and checks that the second run changes nothing. */
  private String setUp() throws IOException {
    String told = String.join("\n", Setup.apply(root, "1.2.0", List.of(project)));
    assertThat(Setup.apply(root, "1.2.0", List.of(project))).endsWith("Nothing was changed.");
    return told;
  }

  private Map<String, String> settings() throws IOException {
    return PropertiesFile.read(file("sandbox.properties"), warning -> {});
  }

  private List<String> extensions() throws Exception {
    return Stream.of(
            Xpp3DomBuilder.build(new XmlStreamReader(file("extensions.xml").toFile()))
                .getChildren())
        .map(
            one -> one.getChild("artifactId").getValue() + " " + one.getChild("version").getValue())
        .toList();
  }

  @Test
  void aNewProjectGetsBothFiles() throws Exception {
    setUp();

    assertThat(extensions()).containsExactly("sandbox-maven-plugin 1.2.0");
    assertThat(settings())
        .hasSize(4)
        .allSatisfy(
            (key, value) -> assertThat(key + "=" + value).matches("sandbox.adopt.\\w+=true"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "<extensions/>",
        "<?xml version='1.0'?>\n<extensions xmlns='http://maven.apache.org/EXTENSIONS/1.0.0' />\n",
        "<extensions>" + OTHER + "</extensions>",
        "<extensions>\r\n\t" + OTHER + "\r\n</extensions>\r\n",
        "<!-- </extensions> \u00e9 -->\n<extensions>\n  <!-- <extension>"
            + OURS
            + "</extension> -->\n<!-- last --></extensions>"
      })
  void aListOfExtensionsOnlyGainsAnEntry(String before) throws Exception {
    for (Charset charset : List.of(UTF_8, StandardCharsets.UTF_16)) {
      Files.writeString(file("extensions.xml"), before, charset);
      setUp();

      assertThat(extensions())
          .endsWith("sandbox-maven-plugin 1.2.0")
          .hasSize(before.contains(OTHER) ? 2 : 1);
      String after = Files.readString(file("extensions.xml"), charset);
      assertThat(after.split("", -1)).containsSubsequence(before.split("", -1));
      assertThat(after.replace("\r\n", "").contains("\n")).isEqualTo(!before.contains("\r\n"));
    }
  }

  @ParameterizedTest
  @CsvSource({"0.3.0, 1.2.0", "1.10.0, 1.10.0", "${own.version}, ${own.version}"})
  void onlyAnOlderVersionIsRaised(String before, String after) throws Exception {
    Files.writeString(
        file("extensions.xml"),
        "<extensions>"
            + OTHER
            + "<extension>"
            + OURS
            + "<version>"
            + before
            + "</version></extension></extensions>");
    setUp();

    assertThat(extensions()).containsExactly("b 1", "sandbox-maven-plugin " + after);
  }

  @Test
  void theUsersChoicesAndCommentsStay() throws IOException {
    String before =
        "# sandbox.adopt.forks=true, caf\u00e9\nsandbox.adopt.tests : false\nsandbox.network=a\\";
    Files.writeString(file("sandbox.properties"), before);

    assertThat(setUp()).contains("sandbox.adopt.tests to false");
    assertThat(file("sandbox.properties")).content(UTF_8).startsWith(before);
    assertThat(settings())
        .containsEntry("sandbox.adopt.tests", "false")
        .containsEntry("sandbox.adopt.forks", "true")
        .containsEntry("sandbox.network", "a")
        .hasSize(5);
  }

  @Test
  void aKnownStampIsOfferedAsACommentThatKeepsTheUsersEntries() throws IOException {
    Plugin plugin = new Plugin();
    plugin.setArtifactId("git-commit-id-maven-plugin");
    project.getBuild().addPlugin(plugin);
    Files.writeString(file("sandbox.properties"), "sandbox.ignore.keys=own.properties#time\n");
    assertThat(setUp()).contains("This build writes the commit into a file");
    assertThat(settings()).containsEntry("sandbox.ignore.keys", "own.properties#time");

    Files.writeString(
        file("sandbox.properties"),
        Files.readString(file("sandbox.properties")).replace("\n#sandbox", "\nsandbox"));
    assertThat(settings())
        .containsEntry("sandbox.ignore.keys", "own.properties#time, **/git.properties#git.*");
  }

  @Test
  void aValueThatEveryBuildWouldRefuseIsNamedBeforeAnythingIsWritten() throws IOException {
    Files.writeString(file("sandbox.properties"), "sandbox.adopt.tests=\"false\"\n");

    assertThatThrownBy(this::setUp)
        .hasMessageContainingAll("sandbox.adopt.tests", "sandbox.properties");
    assertThat(file("extensions.xml")).doesNotExist();
  }

  @Test
  void aFileThatCannotBeAmendedLeavesBothAlone() throws IOException {
    Files.writeString(file("extensions.xml"), "<project/>");

    assertThatThrownBy(this::setUp).hasMessageContaining("has no <extensions> element");
    assertThat(Directories.list(root.resolve(".mvn")))
        .singleElement()
        .satisfies(only -> assertThat(only).hasContent("<project/>"));
  }

  @Test
  void aLinkStaysALinkAndItsFileKeepsItsPermissions() throws IOException {
    Needs.linux();
    Path shared = Files.writeString(root.resolve("shared.properties"), "");
    Files.setPosixFilePermissions(shared, PosixFilePermissions.fromString("rw-------"));
    Files.createSymbolicLink(file("sandbox.properties"), shared);
    setUp();

    assertThat(file("sandbox.properties")).isSymbolicLink();
    assertThat(shared).content().contains("sandbox.adopt.tests=true");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(shared)))
        .isEqualTo("rw-------");
  }
}
