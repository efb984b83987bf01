package dev.buildsandbox.core.thread;

import static dev.buildsandbox.core.manifest.Outcome.UP_TO_DATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.testing.Calls;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class SharedJvmTest {
  @TempDir Path temp;

  @Test
  void theFilesOfTheJdkDoNotCountButALocaleDoes() {
    Calls calls = new Calls(temp);
    Calls.Body release =
        () -> Files.readString(Path.of(System.getProperty("java.home"), "release"));
    Manifest first = calls.expectStored(release);
    assertThat(first.effects().rules()).contains("shared-jvm");
    assertThat(first.effects().files().keySet()).noneMatch(name -> name.endsWith("/release"));

    Locale usual = Locale.getDefault();
    Locale.setDefault(Locale.KOREA);
    try {
      assertThat(calls.expectStored(release).summary()).contains("setting locale changed");
    } finally {
      Locale.setDefault(usual);
    }
  }

  @Test
  void aPropertyCountsIfItIsAskedFor() {
    Calls calls = new Calls(temp);
    Calls.Body byName = () -> calls.given.getProperty("start", "none");
    calls.expectStored(byName);
    calls.given.setProperty("unasked", "new");
    calls.expect(UP_TO_DATE, byName);
    calls.given.setProperty("start", "new");
    assertThat(calls.expectStored(byName).summary()).contains("property given:start changed");
  }

  @Test
  void aCopyOfAllPropertiesCountsAllButThoseThatTellHowTheBuildWasStarted() {
    Calls calls = new Calls(temp);
    Calls.Body copy = () -> "" + new HashMap<>(calls.given).isEmpty();
    calls.given.putAll(Map.of("start", "old", "other", "old"));
    calls.expectStored(copy);
    calls.given.setProperty("start", "new");
    calls.expect(UP_TO_DATE, copy);
    calls.given.setProperty("other", "new");
    calls.expectStored(copy);
    calls.given.setProperty("added", "new");
    calls.expectStored(copy);
  }
}
