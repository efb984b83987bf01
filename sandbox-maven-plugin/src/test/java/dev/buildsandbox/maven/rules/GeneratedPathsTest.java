package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.FROM_CACHE;

import dev.buildsandbox.core.testing.Project;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GeneratedPathsTest {
  private static final String MODEL = "target/model.json";

  @TempDir Path temp;

  /** A checkout whose tests read the file. ROOT in the text stands for its path. */
  private Project checkout(String name, String file, String text) {
    Project project = new MadeUpTests(trace -> trace.read(file)).in(new Project(temp, name));
    return project.write(file, text.replace("ROOT", temp.resolve(name).toString()));
  }

  @Test
  void aGeneratedTextThatNamesItsCheckoutHitsInAnother() {
    checkout("one", MODEL, "[\"ROOT/src\"]").expectRelianceOn("generated-paths", EXECUTED);

    checkout("two", MODEL, "[\"ROOT/src\"]").expect(FROM_CACHE);
    checkout("three", MODEL, "[\"ROOT/lib\"]").expect(EXECUTED);
  }

  @Test
  void aCopyThatStillNamesTheFirstCheckoutDoesNot() {
    checkout("one", MODEL, "ROOT/src").expect(EXECUTED);

    checkout("two", MODEL, temp + "/one/src").expect(EXECUTED);
  }

  @Test
  void neitherDoesOneThatNamesItInPartOfAWord() {
    checkout("one", MODEL, "ROOT/src jar!ROOT/lib").expect(EXECUTED);

    checkout("two", MODEL, "ROOT/src jar!" + temp + "/one/lib").expect(EXECUTED);
  }

  @Test
  void aSourceFileCountsByItsBytes() {
    checkout("one", "model.json", "ROOT/src").expect(EXECUTED);

    checkout("two", "model.json", "ROOT/src").expect(EXECUTED);
  }

  @Test
  void aBinaryFileCountsByItsBytesUnlessItIsIgnored() {
    checkout("one", MODEL, "\0 ROOT/src").expect(EXECUTED);
    checkout("two", MODEL, "\0 ROOT/src").expect(EXECUTED);

    Project third = checkout("three", MODEL, "\0 ROOT/src");
    third.settings.put("sandbox.ignore.files", MODEL);
    third.expect(EXECUTED);
    Project fourth = checkout("four", MODEL, "\0 ROOT/src");
    fourth.settings.putAll(third.settings);
    fourth.expect(FROM_CACHE);
  }
}
