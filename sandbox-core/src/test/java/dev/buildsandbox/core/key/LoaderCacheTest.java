package dev.buildsandbox.core.key;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.testing.Needs;
import dev.buildsandbox.core.testing.Shell;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LoaderCacheTest {
  @TempDir Path temp;

  private Digest after(String script) throws IOException {
    Shell.run(temp, script + "; " + Needs.tool("ldconfig") + " -X -i -f conf -C cache");
    return LoaderCache.digestFor(Set.of("libused.so.1"), Files.readAllBytes(temp.resolve("cache")));
  }

  @Test
  void onlyTheEntriesThatWereAskedForCount() throws IOException {
    String make =
        "lib() { " + Needs.tool("gcc") + " -shared -xc /dev/null -Wl,-soname,$2 -o $1/$2; }; ";
    Digest first =
        after(
            make
                + "mkdir early late; printf \"$PWD/early\\n$PWD/late\\n\" > conf; lib late libused.so.1");
    assertThat(after(make + "lib late libother.so.1")).isEqualTo(first);
    assertThat(after(make + "lib early libused.so.1")).isNotEqualTo(first);
  }
}
