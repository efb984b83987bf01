package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Project;
import dev.buildsandbox.maven.stamps.JoinedOffers;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class IgnoredStampsTest {
  private static final String GIT = "target/classes/git.properties";
  private static final String MANIFEST = "META-INF/MANIFEST.MF";

  @TempDir Path temp;

  private Project reading(String... files) {
    return MadeUpTests.of(temp, trace -> trace.read((Object[]) files));
  }

  private static Project jar(Project project, String... namesAndContents) throws IOException {
    Files.createDirectories(project.path(MadeUpTests.OWN_JAR).getParent());
    try (ZipOutputStream jar =
        new ZipOutputStream(Files.newOutputStream(project.path(MadeUpTests.OWN_JAR)))) {
      for (int i = 0; i < namesAndContents.length; i += 2) {
        jar.putNextEntry(new ZipEntry(namesAndContents[i]));
        jar.write(namesAndContents[i + 1].getBytes(UTF_8));
      }
    }
    return project;
  }

  /** The lines that the last build has offered. */
  private static List<String> offered(Project project) {
    return project.console.infos.stream()
        .flatMap(String::lines)
        .map(String::strip)
        .filter(line -> line.startsWith("sandbox.ignore."))
        .toList();
  }

  /** Pastes them, and builds once, since the settings are part of the key. */
  private static void accept(Project project) {
    offered(project)
        .forEach(line -> project.settings.put(line.split("=", 2)[0], line.split("=", 2)[1]));
    project.expectRelianceOn("ignored-stamps", EXECUTED);
  }

  @Test
  void anIgnoredKeyCountsOnlyByItsPresence() {
    Project project = reading(GIT).write(GIT, "#Monday\ngit.id=1\ngit.branch=main");
    project.expect(EXECUTED);
    assertThat(project.write(GIT, "#Tuesday\ngit.id=2\ngit.branch=main").expect(EXECUTED).summary())
        .contains(GIT + " changed in git.id");
    assertThat(offered(project))
        .containsExactly("sandbox.ignore.keys=app:step@**/git.properties#git.id");
    accept(project);

    project.write(GIT, "#Friday\ngit.branch=main\ngit.id=3").expect(UP_TO_DATE);
    project.write(GIT, "git.branch=main").expect(EXECUTED);
    assertThat(offered(project)).isEmpty();
    project.write(GIT, "git.branch=other").expect(EXECUTED);
    assertThat(offered(project))
        .containsExactly(
            "sandbox.ignore.keys=app:step@**/git.properties#git.id, app:step@**/git.properties#git.branch");
  }

  @Test
  void theOfferComesInAFreshCloneToo() {
    MadeUpTests tests = new MadeUpTests(trace -> trace.read(GIT));
    tests
        .in(new Project(temp, "one"))
        .write(GIT, "git.a=1\ngit.b=1\ngit.c=1\ngit.d=1")
        .expect(EXECUTED);
    Project second =
        tests.in(new Project(temp, "two")).write(GIT, "git.a=2\ngit.b=2\ngit.c=2\ngit.d=2");
    second.expect(EXECUTED);
    assertThat(offered(second))
        .containsExactly("sandbox.ignore.keys=app:step@**/git.properties#git.*");
    accept(second);

    Project third =
        tests.in(new Project(temp, "three")).write(GIT, "git.a=3\ngit.b=3\ngit.c=3\ngit.d=3");
    third.settings.putAll(second.settings);

    assertThat(third.expect(FROM_CACHE).definition().settings())
        .containsEntry("sandbox.ignore.keys", "**/git.properties#git.*");
  }

  @Test
  void anIgnoredFileCountsOnlyByItsPresence() {
    Project project = reading("target/stamp.txt").write("target/stamp.txt", "1");
    project.expect(EXECUTED);
    project.write("target/stamp.txt", "2").expect(EXECUTED);
    assertThat(offered(project)).containsExactly("sandbox.ignore.files=app:step@**/stamp.txt");
    accept(project);

    project.write("target/stamp.txt", "3").expect(UP_TO_DATE);
    project.path("target/stamp.txt").toFile().delete();
    project.expect(EXECUTED);
  }

  @Test
  void stampsInAJarOfTheBuildAreIgnoredButNotItsClasses() throws IOException {
    Project project = reading(MadeUpTests.OWN_JAR);
    jar(project, MANIFEST, "Built: 1\nSealed: false\n", "stamp", "1", "A.class", "a")
        .expect(EXECUTED);
    jar(project, MANIFEST, "Built: 2\nSealed: false\n", "stamp", "2", "A.class", "a")
        .expect(EXECUTED);
    assertThat(offered(project))
        .containsExactly(
            "sandbox.ignore.files=app:step@**/stamp",
            "sandbox.ignore.keys=app:step@**/META-INF/MANIFEST.MF#Built");
    accept(project);

    jar(project, MANIFEST, "Built: 3\nSealed: false\n", "stamp", "3", "A.class", "a")
        .expect(UP_TO_DATE);
    jar(project, MANIFEST, "Built: 3\nSealed: true\n", "stamp", "3", "A.class", "a")
        .expect(EXECUTED);
    assertThat(
            jar(project, MANIFEST, "Built: 4\nSealed: true\n", "stamp", "4", "A.class", "b")
                .expect(EXECUTED)
                .summary())
        .contains("own.jar changed in classes");
    assertThat(offered(project)).isEmpty();
  }

  @Test
  void anIgnoredPropertyOrVariableCountsOnlyByItsPresence() {
    MadeUpTests tests =
        new MadeUpTests(
            trace -> {
              trace.listPropertyLookups("=server.port");
              trace.askForVariable("GITHUB_SHA", "java");
            });
    Project project = tests.in(new Project(temp));
    tests.properties.states().put("server.port", "1");
    project.set("GITHUB_SHA", "a").expect(EXECUTED);
    tests.properties.states().put("server.port", "2");
    project.set("GITHUB_SHA", "b").expect(EXECUTED);
    assertThat(offered(project))
        .containsExactly(
            "sandbox.ignore.properties=app:step@server.port",
            "sandbox.ignore.variables=app:step@GITHUB_SHA");
    accept(project);

    tests.properties.states().put("server.port", "3");
    project.set("GITHUB_SHA", "c").expect(UP_TO_DATE);
    tests.properties.states().clear();
    project.expect(EXECUTED, "property-changed server.port");
    project.process.remove("GITHUB_SHA");
    project.expect(EXECUTED, "variable-removed GITHUB_SHA");
  }

  @Test
  void manyPropertiesOfGitCommitIdAreOfferedAsOneEntry() {
    List<String> names = List.of("git.a", "git.b", "git.c", "git.d", "server.port");
    MadeUpTests tests =
        new MadeUpTests(
            trace ->
                trace.listPropertyLookups(names.stream().map("="::concat).toArray(String[]::new)));
    Project project = tests.in(new Project(temp));
    for (String value : List.of("1", "2")) {
      names.forEach(name -> tests.properties.states().put(name, value));
      project.expect(EXECUTED);
    }

    assertThat(offered(project))
        .containsExactly("sandbox.ignore.properties=app:step@git.*, app:step@server.port");
  }

  @ParameterizedTest
  @CsvSource({
    "target/classes/A.class,",
    "data/words.txt,",
    "data/words.properties,",
    "target/classes/words.txt,src/main/resources/words.txt",
    "target/test-classes/words.properties,src/test/resources/words.properties"
  })
  void noLineIsOfferedForAClassOrASource(String file, String source) {
    Project project = reading(file, GIT);
    for (String text : List.of("word=one", "word=two")) {
      project.write(file, text).write(source == null ? file : source, text).write(GIT, text);
      project.expect(EXECUTED);
    }

    assertThat(offered(project)).isEmpty();
  }

  @Test
  void aKeyThatTheBuildFillsInIsOffered() {
    String file = "target/classes/app.properties";
    Project project =
        reading(file).write("src/main/resources/app.properties", "built=${timestamp}\nname=shop");
    project.write(file, "built=1\nname=shop").expect(EXECUTED);

    project.write(file, "built=2\nname=shop").expect(EXECUTED);

    assertThat(offered(project))
        .containsExactly("sandbox.ignore.keys=app:step@**/app.properties#built");
  }

  @Test
  void theUsersOwnEditIsTheFirstReason() {
    MadeUpTests tests =
        new MadeUpTests(
            trace -> {
              trace.listPropertyLookups("=git.id");
              trace.read(GIT, "target/classes/vet/Vet.class");
            });
    Project project = tests.in(new Project(temp));
    for (String version : List.of("1", "2")) {
      tests.properties.states().put("git.id", version);
      project.write(GIT, "git.id=" + version).write("target/classes/vet/Vet.class", version);
      if (version.equals("1")) {
        project.expect(EXECUTED);
      }
    }

    project.expect(
        EXECUTED,
        "input-changed target/classes/vet/Vet.class",
        "property-changed git.id",
        "input-changed " + GIT);
  }

  @Test
  void anEntryForAnotherStepIgnoresNothingHere() {
    Project project = reading(GIT).write(GIT, "git.id=1");
    project.settings.put("sandbox.ignore.files", "other:step@**/git.properties");
    project.expect(EXECUTED);

    project.write(GIT, "git.id=2").expect(EXECUTED);
  }

  @Test
  void aStepThatIsNoTestIgnoresNothing() {
    Project project = MadeUpWork.observed(temp, trace -> trace.read(GIT)).write(GIT, "git.id=1");
    project.settings.put("sandbox.ignore.files", "**/git.properties");
    project.expect(EXECUTED);

    project.write(GIT, "git.id=2").expect(EXECUTED);
  }

  @ParameterizedTest
  @CsvSource({
    "keys,git.id,'Give a file, a # and a key'",
    "keys,**/git.json#id,List any other in sandbox.ignore.files",
    "files,**/git.properties#git.id,list them in sandbox.ignore.keys",
    "files,**/*,would ignore every file",
    "variables,GITHUB_SHA=1,Give only names",
    "properties,*,Give only names",
    "addresses,https://example.org/,Give only names"
  })
  void aMistakeIsExplained(String setting, String value, String advice) {
    Project project = reading();
    project.settings.put("sandbox.ignore." + setting, value);

    assertThat(project.failure()).contains("sandbox.ignore." + setting, value, advice);
  }

  @Test
  void anOfferCoversNoOtherKeyThatStartsAlike() {
    String file = "target/classes/db.properties";
    String text = "db.a=%1$s\ndb.b=%1$s\ndb.c=%1$s\ndb.d=%1$s\ndb.password=%2$s";
    Project project = reading(file).write(file, text.formatted(1, "right"));
    project.expect(EXECUTED);
    project.write(file, text.formatted(2, "right")).expect(EXECUTED);
    accept(project);

    project.write(file, text.formatted(3, "right")).expect(UP_TO_DATE);
    project.write(file, text.formatted(3, "wrong")).expect(EXECUTED);
  }

  @Test
  void theOffersOfSeveralStepsAreJoined() {
    assertThat(
            JoinedOffers.of(
                List.of(
                    "put this:\n  sandbox.ignore.keys=old#a, one@x#b",
                    "put this:\n  sandbox.ignore.keys=old#a, two@x#b\n  sandbox.ignore.variables=two@SHA")))
        .containsExactly(
            "sandbox.ignore.keys=old#a, one@x#b, two@x#b", "sandbox.ignore.variables=two@SHA");
  }
}
