package dev.buildsandbox.maven.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;

import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PropertyLookupsTest {
  @TempDir Path temp;

  @Test
  void onlyAPropertyThatWasAskedForCounts() throws IOException {
    MadeUpTests tests = new MadeUpTests(trace -> trace.listPropertyLookups("=wanted"));
    Project project = tests.in(new Project(temp));
    project.expectRelianceOn("property-lookups", EXECUTED);

    tests.properties.states().put("other", "a");
    project.expect(UP_TO_DATE);
    tests.properties.states().put("wanted", "a");
    project.expect(EXECUTED);
  }

  @Test
  void aCopyOfThemAllLeavesOutThoseForMaven() throws IOException {
    MadeUpTests tests = new MadeUpTests(trace -> trace.listPropertyLookups("*"));
    Project project = tests.in(new Project(temp));
    project.expect(EXECUTED);

    tests.properties.incidental().add("maven.repo.local");
    tests.properties.states().put("maven.repo.local", "a");
    project.expect(UP_TO_DATE);
    tests.properties.states().put("other", "a");
    project.expect(EXECUTED);
  }

  @Test
  void goingThroughTheNamesKeysNoValue() {
    MadeUpTests tests = new MadeUpTests(trace -> trace.listPropertyLookups("#"));
    Project project = tests.in(new Project(temp));
    tests.properties.states().put("revision", "1");
    project.expect(EXECUTED);

    tests.properties.states().put("revision", "2");
    project.expect(UP_TO_DATE);
    tests.properties.states().put("other", "a");
    project.expect(EXECUTED, "property-changed other");
  }
}
