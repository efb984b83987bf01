package dev.buildsandbox.core.manifest;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.key.Reason;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RecorderTest {
  @TempDir Path temp;

  private static Manifest manifest(Outcome outcome) {
    return new Manifest(
        "g:a:step",
        outcome,
        List.of(new Reason(Reason.Kind.INPUT_ADDED, "a \"b\"\n")),
        5,
        0,
        "",
        "",
        null,
        null,
        Manifest.Effects.NONE);
  }

  @Test
  void thePassThatDidTheWorkStandsUntilTheNextBuild() throws IOException {
    Path file = temp.resolve("step.json");
    Recorder build = new Recorder();
    build.record(manifest(Outcome.EXECUTED), file);
    build.record(manifest(Outcome.UP_TO_DATE), file);
    assertThat(ManifestFiles.read(file)).isEqualTo(manifest(Outcome.EXECUTED));
    new Recorder().record(manifest(Outcome.UP_TO_DATE), file);
    assertThat(ManifestFiles.read(file).outcome()).isEqualTo(Outcome.UP_TO_DATE);
  }
}
