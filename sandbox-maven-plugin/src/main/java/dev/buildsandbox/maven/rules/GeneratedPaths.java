package dev.buildsandbox.maven.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.maven.stamps.Stamps;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Counts a text that the build has written like an argument: the paths of the checkout and the
 * local repository in it stand for those of any checkout. Filtered resources hold such paths, and
 * so does Quarkus's model of the application.
 */
public final class GeneratedPaths implements KeyRule {
  private static final int MAX_BYTES = 8 * 1024 * 1024;
  private static final Digest HAS_NO_PATH = new Hasher().add("no path").finish();

  private final Layout layout;
  private final Stamps stamps;

  GeneratedPaths(Layout layout, Stamps stamps) {
    this.layout = layout;
    this.stamps = stamps;
  }

  @Override
  public String name() {
    return "generated-paths";
  }

  @Override
  public String unsoundIf() {
    return "A test depends on the name or the length of such a path.";
  }

  @Override
  public Optional<Digest> digestOf(String name, Path path, FileStatus status, DigestIndex index)
      throws IOException {
    if (!mayBeGenerated(name, path)) {
      return Optional.empty();
    }
    Digest digest =
        index.derived(
            "paths:" + layout.workspace() + ":" + layout.localRepository() + ":" + name,
            status,
            () ->
                withoutPaths(path)
                    .map(text -> new Hasher().add("portable", text).finish())
                    .orElse(HAS_NO_PATH));
    return digest.equals(HAS_NO_PATH) ? Optional.empty() : Optional.of(digest);
  }

  @Override
  public boolean excusesPathIn(String name, Path file) {
    try {
      return mayBeGenerated(name, file) && withoutPaths(file).isPresent();
    } catch (IOException e) {
      return false;
    }
  }

  /** A file with a stamp has a digest of its own. */
  private boolean mayBeGenerated(String name, Path file) {
    if (name.endsWith(".class")
        || name.endsWith(".jar")
        || !layout.isMirrored(file)
        || stamps.concerns(name)) {
      return false;
    }
    for (Path above = file.getParent();
        above != null && above.startsWith(layout.workspace());
        above = above.getParent()) {
      if (layout.isBuildDirectory().test(above)) {
        return true;
      }
    }
    return false;
  }

  /**
   * Empty unless it is a text that holds such a path, and holds the checkout's only as a whole
   * path.
   */
  private Optional<String> withoutPaths(Path file) throws IOException {
    String octets =
        Octets.startOf(file, 1024).contains("\0") || Files.size(file) > MAX_BYTES
            ? ""
            : Files.readString(file, ISO_8859_1);
    String portable = octets.contains("\0") ? octets : layout.portable(new Value(octets)).octets();
    return portable.equals(octets)
            || Stream.of(layout.workspace(), layout.workspaceAlias())
                .anyMatch(root -> portable.contains(Value.of(root.toString()).octets()))
        ? Optional.empty()
        : Optional.of(portable);
  }
}
