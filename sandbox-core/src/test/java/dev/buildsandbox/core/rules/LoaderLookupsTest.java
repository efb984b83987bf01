package dev.buildsandbox.core.rules;

import static dev.buildsandbox.core.manifest.Outcome.EXECUTED;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.testing.MadeUpWork;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Project;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoaderLookupsTest {
  @TempDir Path temp;

  private static final String CACHE = "/etc/ld.so.cache";

  @BeforeEach
  void needsTheCache() {
    Needs.that(Files.exists(Path.of(CACHE)), "the cache of glibc's loader");
  }

  @Test
  void onlyTheLibrariesThatWereLookedUpCount() throws IOException {
    Project project =
        MadeUpWork.observed(
            temp,
            trace -> {
              trace.at(CACHE).readInPart();
              trace.at("/usr/lib/libnothing.so.1").probed();
            });

    Manifest manifest = project.expectRelianceOn("loader-lookups", EXECUTED);

    assertThat(manifest.effects().files()).doesNotContainKey(CACHE);
    assertThat(manifest.effects().files().keySet())
        .anyMatch(name -> name.startsWith("${loaderCache}") && name.endsWith("/libnothing.so.1"));
  }

  @Test
  void allOfTheCacheCountsIfAnotherProgramReadsIt() throws IOException {
    Project project = MadeUpWork.observed(temp, trace -> trace.read(CACHE));

    assertThat(project.expect(EXECUTED).effects().files()).containsKey(CACHE);
  }
}
