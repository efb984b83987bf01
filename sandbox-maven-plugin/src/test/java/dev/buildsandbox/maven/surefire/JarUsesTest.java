package dev.buildsandbox.maven.surefire;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What a real JVM reports of a jar of the same build, and which changes to that jar then rerun it.
 */
@Tag("slow")
class JarUsesTest {
  private static final Path THIS_JAVA = Path.of(System.getProperty("java.home"));
  private static final String MANIFEST =
      "Manifest-Version: 1.0\nImplementation-Version: 1\nBuild-Time: 1\n";
  private static final Map<String, byte[]> CLASSES = new HashMap<>();

  @TempDir Path temp;

  private final SortedMap<String, byte[]> entries = new TreeMap<>();
  private Project project;
  private Path java = THIS_JAVA;
  private String jar = "lib/target/lib-1.jar";
  private long entryMillis = 1_000_000_000_000L;

  @BeforeAll
  static void compile(@TempDir Path out) throws IOException {
    for (String edition : List.of("1", "2")) {
      Path source =
          Files.writeString(
              out.resolve("Used.java"),
              "package shop; class Used { int n = #; } class Unused { int n = #; }"
                  .replace("#", edition));
      assertThat(
              ToolProvider.getSystemJavaCompiler()
                  .run(
                      null, null, null, "--release", "17", "-d", out.toString(), source.toString()))
          .isZero();
      for (String name : List.of("Used", "Unused")) {
        CLASSES.put(name + edition, Files.readAllBytes(out.resolve("shop/" + name + ".class")));
      }
    }
  }

  @BeforeEach
  void makeProject() throws IOException {
    project = new Project(temp).traced();
    RealJvm.install(JarProbe.class, project.path("classes"));
    put(JarFile.MANIFEST_NAME, MANIFEST);
    put("git.properties", "git.commit.id=1\n");
    entries.put("shop/Used.class", CLASSES.get("Used1"));
    entries.put("shop/Unused.class", CLASSES.get("Unused1"));
  }

  /** The changes that must not rerun the JVM are made first, one after the other. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      load             | time unused added version renamed | used
      load             | stamp                             | versioned
      load             | added                             | multiRelease
      load             | added                             | classPath
      load             | added                             | sealed
      load             | added                             | section
      load             | added                             | unparsable
      load             | added                             | signed
      missClass        | unused                            | later
      missDirectory    | added                             | directory
      services         | added                             | service
      resource         | unused                            | stamp
      version          | time                              | version
      attribute        | version                           | time
      manifestAsStream | unused                            | time
      manifestByUrl    | unused                            | time
      list             | time unused                       | added
      checksums        | rebuilt                           | unused
      readListed       | stamp                             | unused
      comment          | rebuilt                           | unused
      length           | rebuilt                           | unused
      size             | rebuilt                           | unused
      bytes            | rebuilt                           | renamed
      zipfs            | rebuilt                           | unused
      stat             | rebuilt                           | unused
      descriptor       | rebuilt                           | unused
      """)
  void onlyWhatWasUsedCounts(String use, String harmless, String counting) throws IOException {
    expect(EXECUTED, use);
    for (String change : harmless.split(" ", -1)) {
      change(change);
      expect(UP_TO_DATE, use);
    }
    change(counting);
    assertThat(run(use).outcome()).isIn(EXECUTED, FAILED);
  }

  @Test
  void theNewestJavaReportsToo() throws IOException {
    java =
        Path.of(System.getenv().getOrDefault("JAVA25_HOME", "/usr/lib/jvm/temurin-25-jdk-amd64"));
    Needs.that(Files.isDirectory(java), "JDK 25, named by JAVA25_HOME");
    for (String[] row :
        new String[][] {
          {"list", "unused", "added"}, {"version", "time", "version"}, {"length", "rebuilt", "used"}
        }) {
      expect(EXECUTED, row[0]);
      change(row[1]);
      expect(UP_TO_DATE, row[0]);
      change(row[2]);
      expect(EXECUTED, row[0]);
    }
  }

  @Test
  void thePatchedClassesPassTheVerifierAndFailAsTheyDid() throws IOException {
    assertThat(expect(EXECUTED, "closed", "-Xverify:all").effects().rules())
        .contains("used-entries");
    assertThat(project.console.output()).isEqualTo("zip file closed\n");
  }

  @Test
  void anAgentThatTransformsTheSameClassesLeavesTheHooksIn() throws IOException {
    project
        .write(
            "agent.mf",
            "Premain-Class: " + JarProbe.class.getName() + "\nCan-Retransform-Classes: true\n")
        .sh(THIS_JAVA + "/bin/jar cfm agent.jar agent.mf");
    String agent = "-javaagent:" + project.path("agent.jar");
    expect(EXECUTED, "retransform", agent);
    change("unused");
    expect(UP_TO_DATE, "retransform", agent);
    change("used");
    expect(EXECUTED, "retransform", agent);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "-XX:SharedArchiveFile=none.jsa",
        "-Xbootclasspath/a:JAR",
        "--patch-module=java.logging=JAR"
      })
  void aJarThatTheJvmMayUseUnseenCountsWhole(String option) throws IOException {
    String given = option.replace("JAR", project.path(jar).toString());
    assertThat(expect(EXECUTED, "load", given).effects().rules()).doesNotContain("used-entries");
    change("unused");
    expect(EXECUTED, "load", given);
  }

  @Test
  void aJarThatGetsAHardLinkCountsWhole() throws IOException {
    assertThat(expect(EXECUTED, "link").effects().rules()).doesNotContain("used-entries");
  }

  @Test
  void theReasonNamesTheEntryAndTheOfferTheKeyInIt() throws IOException {
    expect(EXECUTED, "resource");
    change("used");
    assertThat(expect(EXECUTED, "resource").summary())
        .contains("input " + jar + "!/shop/Used.class changed");
    assertThat(project.console.messages().toString()).doesNotContain("sandbox.ignore");
    change("stamp");
    expect(EXECUTED, "resource");
    String offered = "app:default-test@**/git.properties#git.commit.id";
    assertThat(project.console.messages().toString()).contains("sandbox.ignore.keys=" + offered);

    project.settings.put("sandbox.ignore.keys", offered);
    expect(EXECUTED, "resource");
    put("git.properties", "git.commit.id=3\n");
    expect(UP_TO_DATE, "resource");
  }

  @Test
  void aStepCanHaveEveryByteCount() throws IOException {
    project.settings.put("sandbox.wholeJars", "app:default-test");
    expect(EXECUTED, "load");
    expect(UP_TO_DATE, "load");
    change("rebuilt");
    expect(EXECUTED, "load");
  }

  private void change(String change) {
    String manifest = new String(entries.get(JarFile.MANIFEST_NAME), UTF_8);
    switch (change) {
      case "rebuilt" -> entryMillis += 60_000;
      case "renamed" -> jar = "lib/target/lib-2.jar";
      case "time" -> put(JarFile.MANIFEST_NAME, manifest.replace("Time: 1", "Time: 2"));
      case "version" ->
          put(JarFile.MANIFEST_NAME, manifest.replace("n-Version: 1\n", "n-Version: 2\n"));
      case "multiRelease" -> put(JarFile.MANIFEST_NAME, manifest + "Multi-Release: true\n");
      case "classPath" -> put(JarFile.MANIFEST_NAME, manifest + "Class-Path: other.jar\n");
      case "sealed" -> put(JarFile.MANIFEST_NAME, manifest + "Sealed: true\n");
      case "section" -> put(JarFile.MANIFEST_NAME, manifest + "\nName: shop/\nSealed: true\n");
      case "unparsable" -> put(JarFile.MANIFEST_NAME, manifest + "no colon\n");
      case "signed" -> put("META-INF/KEY.SF", "");
      case "used" -> entries.put("shop/Used.class", CLASSES.get("Used2"));
      case "unused" -> entries.put("shop/Unused.class", CLASSES.get("Unused2"));
      case "versioned" -> entries.put("META-INF/versions/11/shop/Used.class", CLASSES.get("Used2"));
      case "added" -> put("shop/Added.class", "");
      case "later" -> put("shop/Later.class", "");
      case "directory" -> put("extra/deep/thing.txt", "");
      case "service" -> put("META-INF/services/java.lang.Runnable", "");
      case "stamp" -> put("git.properties", "git.commit.id=2\n");
      default -> throw new IllegalArgumentException(change);
    }
  }

  private void put(String entry, String text) {
    entries.put(entry, text.getBytes(UTF_8));
  }

  private Manifest expect(Outcome outcome, String use, String... options) throws IOException {
    Manifest manifest = run(use, options);
    assertThat(manifest.outcome())
        .as(
            manifest.summary()
                + manifest.error()
                + project.console.output()
                + project.console.messages())
        .isEqualTo(outcome);
    return manifest;
  }

  private Manifest run(String use, String... options) throws IOException {
    Files.createDirectories(project.path(jar).getParent());
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(project.path(jar)))) {
      for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
        ZipEntry next = new ZipEntry(entry.getKey());
        next.setTime(entryMillis);
        out.putNextEntry(next);
        out.write(entry.getValue());
      }
    }
    List<String> arguments = new ArrayList<>(List.of(options));
    Collections.addAll(arguments, JarProbe.class.getName(), use);
    return RealJvm.run(
        project, java, List.of(project.path("classes"), project.path(jar)), arguments);
  }
}
