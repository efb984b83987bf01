package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.testing.Calls;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.jar.JarFile;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ReadEntriesTest {
  @TempDir Path temp;
  private Calls calls;
  private Path jar;
  private Optional<Set<String>> listed = Optional.of(Set.of("a/", "missing/"));
  private final SortedMap<String, String> entries =
      new TreeMap<>(
          Map.of(
              "a/Read.class",
              "read",
              "a/Unread.class",
              "unread",
              "b/Other.class",
              "other",
              "a/text.txt",
              "text",
              "META-INF/MANIFEST.MF",
              "Manifest-Version: 1.0\nBuilt: 1\n\n"));

  @BeforeEach
  void prepare() throws IOException {
    calls = new Calls(temp);
    jar = calls.project.path("lib.jar");
    calls.rules =
        step ->
            List.of(
                new ReadEntries(List.of(jar), any -> listed, step.layout()),
                new ClasspathTimes(new TestClasspath(List.of(jar), step.layout())));
    with("a/Read.class", "read");
  }

  private void with(String name, String content) throws IOException {
    entries.put(name, content);
    Files.deleteIfExists(jar);
    try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(jar))) {
      for (Map.Entry<String, String> entry : entries.entrySet()) {
        out.putNextEntry(new ZipEntry(entry.getKey()));
        out.write(entry.getValue().getBytes(UTF_8));
      }
    }
  }

  private String asJavac() throws IOException {
    try (FileSystem zip = FileSystems.newFileSystem(jar)) {
      return Files.readString(zip.getPath("a/Read.class"));
    }
  }

  private String asAClassLoader() throws IOException {
    try (JarFile zip = new JarFile(jar.toFile())) {
      return zip.getManifest().getEntries()
          + new String(zip.getInputStream(zip.getEntry("a/Read.class")).readAllBytes(), UTF_8);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "a/Unread.class,UP_TO_DATE",
    "a/text.txt,UP_TO_DATE",
    "b/New.class,UP_TO_DATE",
    "c/New.class,UP_TO_DATE",
    "a/Read.class,EXECUTED",
    "a/New.class,EXECUTED",
    "missing/New.class,EXECUTED",
    "META-INF/services/New,EXECUTED"
  })
  void onlyWhatWasReadOrListedCounts(String changed, Outcome outcome) throws IOException {
    assertThat(calls.expectStored(this::asJavac).effects().rules()).contains("read-entries");
    with(changed, "changed");
    calls.expect(outcome, this::asJavac);
  }

  @Test
  void aJarThatIsOpenAlreadyCountsByWhatIsReadThroughThat() throws IOException {
    try (JarFile open = new JarFile(jar.toFile())) {
      calls.expectStored(this::asAClassLoader);
    }
    with("META-INF/MANIFEST.MF", "Manifest-Version: 1.0\nBuilt: 2\n\n");
    calls.expect(UP_TO_DATE, this::asAClassLoader);
    with("a/Read.class", "changed");
    calls.expectStored(this::asAClassLoader);
    with("META-INF/MANIFEST.MF", "Manifest-Version: 1.0\nClass-Path: other.jar\n\n");
    calls.expectStored(this::asAClassLoader);
  }

  @ParameterizedTest
  @ValueSource(strings = {"bytes", "copy", "map", "process", "link"})
  void anyOtherWayToItsBytesCountsToo(String way) throws IOException {
    Calls.Body whole =
        () ->
            ""
                + switch (way) {
                  case "bytes" -> Files.readAllBytes(jar).length;
                  case "copy" ->
                      Files.copy(
                          jar, calls.project.path("copy"), StandardCopyOption.REPLACE_EXISTING);
                  case "map" -> {
                    try (FileChannel file = FileChannel.open(jar)) {
                      yield file.map(FileChannel.MapMode.READ_ONLY, 0, file.size()).get();
                    }
                  }
                  case "link" -> Files.createLink(calls.project.path("copy"), jar);
                  default -> new ProcessBuilder("/usr/bin/cksum", jar.toString()).start().waitFor();
                };
    calls.expect(EXECUTED, whole);
    Files.deleteIfExists(calls.project.path("copy"));
    with("b/Other.class", "changed");
    calls.expect(EXECUTED, whole);
  }

  @Test
  void allNamesCountIfTheListedPackagesAreNotKnown() throws IOException {
    listed = Optional.empty();
    calls.expectStored(this::asJavac);
    with("c/New.class", "new");
    calls.expectStored(this::asJavac);
  }
}
