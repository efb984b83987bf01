package dev.buildsandbox.core.files;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DigestIndexTest {
  private static final long CHANGED = 5_000_000_001L;
  private static final FileStatus STATUS = new FileStatus(0100644, 3, 7, CHANGED, 9);
  private static final Digest DIGEST = Digest.of(new byte[3]);
  @TempDir Path temp;

  @Test
  void aDigestStandsOnlyWhileTheWholeStatusDoes() {
    DigestIndex index = new DigestIndex(temp.resolve("index"));
    index.remember("a", STATUS, 2 * CHANGED, DIGEST);
    index.save();
    DigestIndex reopened = new DigestIndex(temp.resolve("index"));
    assertThat(reopened.lookUp("a", STATUS)).isEqualTo(DIGEST);
    assertThat(reopened.lookUp("a", new FileStatus(0100644, 3, 7, CHANGED + 1, 9))).isNull();
    assertThat(reopened.lookUp("a", new FileStatus(0100644, 3, 7, CHANGED, 10))).isNull();
  }

  @Test
  void aFileThatWasReadWithinATickOfItsLastWriteIsNotRemembered() {
    DigestIndex index = DigestIndex.transientOne();
    index.remember("a", STATUS, CHANGED + 1_000_000, DIGEST);
    assertThat(index.lookUp("a", STATUS)).isNull();
  }
}
