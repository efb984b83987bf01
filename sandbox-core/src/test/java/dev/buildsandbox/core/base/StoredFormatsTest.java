package dev.buildsandbox.core.base;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FAILED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.buildsandbox.core.cache.GarbageCollector;
import dev.buildsandbox.core.cache.LastRun;
import dev.buildsandbox.core.cache.LocalCache;
import dev.buildsandbox.core.cache.RecentResults;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.cache.SharedResults;
import dev.buildsandbox.core.engine.BuildContext;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.SettingSources;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.isolation.Launcher;
import dev.buildsandbox.core.isolation.image.ImageStore;
import dev.buildsandbox.core.key.Observation;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.staging.InPlaceJournal;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.core.trace.Evidence;
import dev.buildsandbox.core.trace.LauncherReport;
import dev.buildsandbox.core.trace.Ledger;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.everit.json.schema.Schema;
import org.everit.json.schema.loader.SchemaLoader;
import org.json.JSONObject;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * The samples are as their format's first release wrote them. Add new ones, and never change these.
 */
class StoredFormatsTest {
  private static final Path SAMPLES = Path.of("src/test/resources/formats/1");
  private static final Digest KEY = Digest.of("key".getBytes(UTF_8));

  /** Each gives a text that shows what it understood, or null for a clean miss. */
  private static final Map<String, Opener> OPENERS =
      Map.of(
          "observation",
          file -> LocalCache.OBSERVATION.readIfIntact(file, Observation::parse),
          "result",
          file -> LocalCache.RESULT.readIfIntact(file, rows -> LocalCache.parseResult(rows, KEY)),
          "shared-entry",
          file ->
              SharedResults.FORMAT.readIfIntact(
                  file, rows -> SharedResults.Document.parse(rows, KEY)),
          "last-run",
          file -> LastRun.FORMAT.readIfIntact(file, LastRun::parse),
          "inputs",
          file -> RunMemory.readInputs(file, Digest.of("i".getBytes(UTF_8))),
          "index",
          file -> DigestIndex.read(file).isEmpty() ? null : DigestIndex.read(file),
          "in-place",
          file -> InPlaceJournal.FORMAT.readIfIntact(file, InPlaceJournal.Content::parse),
          "recent",
          file -> RecentResults.FORMAT.readIfIntact(file, RecentResults.Recent::parse),
          "image",
          file -> ImageStore.FORMAT.readIfIntact(file, rows -> rows.each("variable")),
          "probes",
          file ->
              Launcher.FORMAT.readIfIntact(
                  file, rows -> rows.expect("machine") + rows.pairs("probe")));

  @TempDir Path temp;

  private interface Opener {
    Object open(Path file);
  }

  @ParameterizedTest
  @CsvSource({
    "1,observation,ToolPresence[name=/usr/local/bin/cat]",
    "1,result,path=gen/a\tb.txt",
    "1,shared-entry,durationMillis=612",
    "1,last-run,name=src/in.txt",
    "1,inputs,path=src/in.txt",
    "1,index,inode=7",
    "1,recent,name=BUILD_ID=?",
    "1,image,FLAVOUR=oci",
    "1,in-place,gen/Hand.java",
    "1,probes,LANDLOCK",
    "2,observation,file:///opt/caf%E9",
    "2,result,mode=384",
    "2,shared-entry,time=4000",
    "2,last-run,removed=[gen/gone]",
    "2,in-place,outputs=[gen]",
    "3,result,wiped=[dist]",
    "3,shared-entry,found=600",
    "3,last-run,products=[a.o]",
    "4,result,paths=[.env]",
    "4,shared-entry,paths=[.env]",
    "4,last-run,paths=[.env]"
  })
  void aSampleOpensAndNoDamagedCopyDoes(String version, String kind, String content)
      throws IOException {
    Path sample = SAMPLES.resolveSibling(version).resolve(kind);
    Object whole = OPENERS.get(kind).open(sample);
    assertThat(String.valueOf(whole)).contains(content);
    for (byte[] damaged : damagedCopies(Files.readAllBytes(sample))) {
      assertThat(OPENERS.get(kind).open(Files.write(temp.resolve(kind), damaged))).isNull();
    }
  }

  @Test
  void theOwnershipSampleStillLetsItsActionDeleteItsFile() throws IOException {
    Project project =
        new Project(temp)
            .script("echo > gen/new.txt")
            .write("gen/old.txt", "old")
            .write("gen/other.txt", "old");
    project.outputs = List.of("gen/");
    project
        .write(
            ".sandbox/owned/step-055e31b6b1476877", Files.readString(SAMPLES.resolve("ownership")))
        .expect(EXECUTED);
    assertThat(project.sh("ls gen")).isEqualTo("new.txt\nother.txt\n");
  }

  @Test
  void theSecondOwnershipSampleLetsItsActionDeleteOnlyWhatItCreated() throws IOException {
    Project project = new Project(temp).script("true");
    Stream.of("old", "patched", "presumed", "left")
        .forEach(name -> project.write("gen/" + name + ".txt", "old"));
    project.outputs = List.of("gen/");
    project
        .write(
            ".sandbox/owned/step-055e31b6b1476877",
            Files.readString(SAMPLES.resolveSibling("2/ownership")))
        .expect(EXECUTED);
    assertThat(project.sh("ls gen")).isEqualTo("left.txt\npatched.txt\npresumed.txt\n");
  }

  @Test
  void aJournalOfVersionOneTakesOnlyFromTheOutputsThatItLists() throws IOException {
    Project project =
        new Project(temp)
            .script("true")
            .write("src/gen/hand", "mine")
            .write("src/gen/half", "half");
    project.outputs = List.of("src/");
    new RecordFormat("in-place", 1)
        .write(
            project.path(".sandbox/running-" + project.step().slot()),
            rows -> rows.addEach("before", List.of("src/gen", "src/gen/hand")));
    project.expect(EXECUTED);
    assertThat(project.sh("find src -type f | sort")).isEqualTo("src/gen/hand\nsrc/in.txt\n");
  }

  @Test
  void theUsageAndSettingsSamplesOpen() throws IOException {
    assertThat(DiskUsage.estimate(new SandboxHome(SAMPLES, SAMPLES, Optional.empty())))
        .isEqualTo(12_288);
    Path second = SAMPLES.resolveSibling("2");
    assertThat(DiskUsage.estimate(new SandboxHome(second, second, Optional.empty())))
        .isEqualTo(12_288);
    Files.copy(
        SAMPLES.resolve("sandbox.properties"),
        Files.createDirectory(temp.resolve(".mvn")).resolve("sandbox.properties"));
    assertThat(settings().quantity(Setting.CACHE_MAX_SIZE)).isEqualTo(2L << 30);
  }

  @Test
  void aKeyIsComputedAsItAlwaysWas() {
    LastRun last = LastRun.FORMAT.readIfIntact(SAMPLES.resolve("last-run"), LastRun::parse);
    assertThat(last.state().key(last.fingerprint()).hex())
        .isEqualTo("102fe34378a1c195c3de1f3b05f78f514b651c87d3aa39ce221428db75f683b1");
  }

  @Test
  void theManifestSampleOpensWhole() throws IOException {
    ManifestFiles.write(
        ManifestFiles.read(SAMPLES.resolve("manifest.json")), temp.resolve("again.json"));
    assertThat(new JSONObject(Files.readString(temp.resolve("again.json"))).toMap())
        .containsAllEntriesOf(
            new JSONObject(Files.readString(SAMPLES.resolve("manifest.json"))).toMap());
  }

  @Test
  void everyManifestFitsTheSchema() throws IOException {
    String strict =
        Files.readString(Path.of("../docs/manifest.schema.json"))
            .replace("\"required\":", "\"additionalProperties\": false, \"required\":");
    Schema schema = SchemaLoader.load(new JSONObject(strict));
    Project project =
        new Project(temp)
            .script(
                "cd target/out; ln -s a link; mkdir d; echo > x; chmod +x x; touch ../junk; [ -z \"$FAIL\" ]")
            .rules("secret TOKEN", "passThrough N", "allow FAIL")
            .set("TOKEN", "0123456789")
            .set("N", "1");
    List<Manifest> manifests =
        List.of(
            project.expect(EXECUTED),
            project.expect(UP_TO_DATE),
            project.set("FAIL", "\"<\n").expect(FAILED),
            Manifest.skipped(project.step().id()),
            Manifest.failed(project.step().id(), "why"));
    for (Manifest manifest : manifests) {
      ManifestFiles.write(manifest, temp.resolve("m.json"));
      schema.validate(new JSONObject(Files.readString(temp.resolve("m.json"))));
      assertThat(ManifestFiles.read(temp.resolve("m.json")).summary())
          .isEqualTo(manifest.summary());
    }
  }

  @Test
  void filesThatPeopleHandleTakeAnyBytes() throws IOException {
    Path properties = Files.createDirectory(temp.resolve(".mvn")).resolve("sandbox.properties");
    List<Throwable> refusals = new ArrayList<>();
    for (byte[] bytes : damagedCopies(Files.readAllBytes(SAMPLES.resolve("manifest.json")))) {
      refusals.add(catchThrowable(() -> ManifestFiles.read(Files.write(temp.resolve("m"), bytes))));
    }
    for (byte[] bytes : damagedCopies(Files.readAllBytes(SAMPLES.resolve("sandbox.properties")))) {
      Files.write(properties, bytes);
      refusals.add(
          catchThrowable(
              () ->
                  List.of(settings().variables(), settings().quantity(Setting.CACHE_MAX_SIZE))
                      .toString()));
    }
    refusals.add(
        catchThrowable(
            () -> ManifestFiles.read(Files.writeString(temp.resolve("m"), "[".repeat(100_000)))));
    assertThat(refusals)
        .filteredOn(Objects::nonNull)
        .hasSizeGreaterThan(300)
        .hasOnlyElementsOfType(SandboxException.class);
  }

  @Test
  void aManifestInAnotherEncodingIsRefusedAndNotMisread() throws IOException {
    Files.writeString(
        temp.resolve("m"),
        Files.readString(SAMPLES.resolve("manifest.json")).replace("STYLE", "CAFÉ"),
        ISO_8859_1);
    assertThatThrownBy(() -> ManifestFiles.read(temp.resolve("m")))
        .hasMessageContaining("it is not UTF-8");
  }

  @Test
  void aDamagedLedgerNeverClearsAVariableThatWasRead() {
    String report =
        String.join(
            "\0",
            "V",
            "1",
            "X",
            "0",
            "P",
            "0",
            "G",
            "0",
            "uUNREAD",
            "",
            "p/bin/sh",
            "/usr/bin:/bin",
            "Z",
            "",
            "");
    assertThat(
            Ledger.of(LauncherReport.parse(report.getBytes(UTF_8)), Set.of("UNREAD"), temp)
                .usage()
                .evidenceFor("UNREAD"))
        .isEqualTo(Evidence.UNREAD);
    for (byte[] bytes : damagedCopies(report.getBytes(UTF_8))) {
      LauncherReport parsed = LauncherReport.parse(bytes);
      if (parsed != null) {
        assertThat(
                Ledger.of(parsed, Set.of("WAS_READ", "UNREAD"), temp)
                    .usage()
                    .evidenceFor("WAS_READ"))
            .isNotEqualTo(Evidence.UNREAD);
      }
    }
  }

  @Test
  void filesOfANewerFormatAreLeftAlone() throws IOException {
    Project project = new Project(temp).script("cp src/in.txt target/out");
    project.expect(EXECUTED);
    project.sh(
        "cd ../home; sed -i '1s/\\t[0-9]*$/\\t99/' $(find actions cache/results cache/observations probes index -type f)");
    String all = "cd ../home; find actions cache probes index -type f | sort | xargs cksum";
    String before = project.sh(all);
    project.expect(EXECUTED);
    BuildContext host = project.job().build();
    new GarbageCollector(host.home(), host.cache()).collect(0, true, Reporter.SILENT);
    assertThat(project.sh(all)).contains(before.lines().toList());
    assertThat(project.console.warnings).isEmpty();
  }

  private Settings settings() {
    return new SettingSources(Map.of(), Map.of(), Map.of(), temp, temp).read(warning -> {});
  }

  private static List<byte[]> damagedCopies(byte[] whole) {
    Random random = new Random(5);
    List<byte[]> copies = new ArrayList<>();
    for (int i = 0; i < 150; i++) {
      byte[] flipped = whole.clone();
      flipped[random.nextInt(whole.length)] ^= (byte) (1 + random.nextInt(255));
      byte[] noise = new byte[random.nextInt(200)];
      random.nextBytes(noise);
      copies.addAll(List.of(flipped, noise, Arrays.copyOf(whole, random.nextInt(whole.length))));
    }
    return copies;
  }
}
