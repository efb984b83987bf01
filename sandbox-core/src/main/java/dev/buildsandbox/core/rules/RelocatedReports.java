package dev.buildsandbox.core.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.PathTokens;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Stores the texts that a checker or a generator writes with tokens for the paths of the checkout
 * and the local repository. A hit puts its own paths there.
 */
public final class RelocatedReports implements KeyRule {
  private static final int MAX_BYTES = 64 * 1024 * 1024;
  private static final Digest HAS_NO_PATH = new Hasher().add("no path").finish();

  private final Layout layout;
  private final PathTokens tokens;

  /** Whether no format would escape any of the paths. */
  private final boolean hasPlainPaths;

  public RelocatedReports(Layout layout) {
    this.layout = layout;
    this.tokens = new PathTokens(layout);
    this.hasPlainPaths =
        Stream.of(layout.workspace(), layout.workspaceAlias(), layout.localRepository())
            .allMatch(root -> root.toString().matches("/[\\w/.-]+"));
  }

  @Override
  public String name() {
    return "relocated-reports";
  }

  @Override
  public String unsoundIf() {
    return "Such a text also holds the length or a hash of the path, or the name of the checkout's directory.";
  }

  @Override
  public void addTo(Fingerprint.Builder key) {
    key.setting("paths in reports", hasPlainPaths ? "rewritten" : "kept");
  }

  /**
   * Empty unless it is a text in the build directory that holds such a path, and holds the
   * checkout's only as a whole path.
   */
  @Override
  public Optional<byte[]> portableFormOf(Path file) throws IOException {
    if (!hasPlainPaths
        || !file.startsWith(layout.buildDirectory())
        || !Files.isRegularFile(file, NOFOLLOW_LINKS)
        || Files.size(file) > MAX_BYTES
        || Octets.startOf(file, 1024).contains("\0")) {
      return Optional.empty();
    }
    String octets = Files.readString(file, ISO_8859_1);
    String portable = octets.contains("\0") ? octets : tokens.portable(octets);
    return portable.equals(octets)
            || portable.contains(layout.workspace().toString())
            || portable.contains(layout.workspaceAlias().toString())
        ? Optional.empty()
        : Optional.of(portable.getBytes(ISO_8859_1));
  }

  @Override
  public Optional<byte[]> locatedFormOf(Path stored) throws IOException {
    String portable = Files.size(stored) > MAX_BYTES ? "" : Files.readString(stored, ISO_8859_1);
    String octets = tokens.located(portable);
    return octets.equals(portable) || octets.contains("\0")
        ? Optional.empty()
        : Optional.of(octets.getBytes(ISO_8859_1));
  }

  @Override
  public Optional<Digest> digestOf(String name, Path path, FileStatus status, DigestIndex index)
      throws IOException {
    Digest digest =
        !path.startsWith(layout.buildDirectory())
            ? HAS_NO_PATH
            : index.derived(
                "relocated:"
                    + layout.workspaceAlias()
                    + ":"
                    + layout.localRepository()
                    + ":"
                    + name,
                status,
                () -> portableFormOf(path).map(Digest::of).orElse(HAS_NO_PATH));
    return digest.equals(HAS_NO_PATH) ? Optional.empty() : Optional.of(digest);
  }

  @Override
  public boolean isReport(Path output) {
    try {
      return portableFormOf(output).isPresent();
    } catch (IOException e) {
      return false;
    }
  }

  @Override
  public boolean excusesPathIn(String name, Path file) {
    return isReport(file);
  }
}
