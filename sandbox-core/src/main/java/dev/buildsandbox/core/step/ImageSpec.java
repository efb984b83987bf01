package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.SandboxException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A base image as it was declared.
 *
 * @param source an absolute path, or a URL
 */
public record ImageSpec(String source, @Nullable Digest sha256, List<String> setup) {
  public ImageSpec {
    if (isUrl(source) && sha256 == null) {
      throw new SandboxException(
          "an image from a URL needs its checksum. Add <sha256> to <image>; sha256sum prints it.");
    }
  }

  public static boolean isUrl(String source) {
    return source.startsWith("https://") || source.startsWith("http://");
  }
}
