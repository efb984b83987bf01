package dev.buildsandbox.maven.rules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.trace.AccessBuilder;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AttachListingTest {
  @TempDir Path temp;

  private static boolean keepsTheListing(PathAccess... accesses) throws IOException {
    List<PathAccess> kept = new ArrayList<>();
    new KeyRules(List.of(new AttachListing()))
        .filter(FileTrace.of(List.of(accesses), List.of()))
        .forEach(kept::add);
    return kept.stream().anyMatch(PathAccess::wasListed);
  }

  @Test
  void theListingIsLeftOutOnlyIfAJvmAttached() throws IOException {
    PathAccess listing = new AccessBuilder(Path.of("/tmp")).listedInPart().build();
    PathAccess attaching = new AccessBuilder(temp.resolve(".attach_pid7")).created().build();

    assertThat(keepsTheListing(listing, attaching)).isFalse();
    assertThat(keepsTheListing(listing)).isTrue();
    assertThat(keepsTheListing(new AccessBuilder(Path.of("/tmp")).listed().build(), attaching))
        .isTrue();
  }
}
