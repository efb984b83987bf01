package dev.buildsandbox.core.files;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** A jar's digest by its entries' names and contents, which a rebuild does not change. */
public final class JarContent {
  /**
   * Gives what stands for an entry of which not all bytes count. For any other it leaves the stream
   * unread.
   */
  public interface PartialDigests {
    Optional<Digest> of(String entry, InputStream content) throws IOException;

    /** Differs whenever the digests could. Empty if every entry counts whole. */
    default String signature() {
      return "";
    }
  }

  private static final RecentlyRead<SortedMap<String, Digest>> ENTRIES = new RecentlyRead<>();

  private JarContent() {}

  /** Empty if the file is no archive, or no longer has that status. */
  public static Optional<Digest> of(String name, Path path, FileStatus status, DigestIndex index)
      throws IOException {
    return of(name, path, status, index, (entry, content) -> Optional.empty());
  }

  /** Counts some entries in part. The name must differ whenever those digests could. */
  public static Optional<Digest> of(
      String name, Path path, FileStatus status, DigestIndex index, PartialDigests partial)
      throws IOException {
    try {
      return Optional.of(
          index.derived(
              "jar:" + name,
              status,
              () -> new Hasher().addPairs("entry", entriesOf(path, status, partial)).finish()));
    } catch (ZipException | IllegalArgumentException notAnArchive) {
      return Optional.empty();
    }
  }

  /**
   * The digest of each entry. It throws a {@link ZipException} if two have one name, or the file no
   * longer has that status.
   */
  public static SortedMap<String, Digest> entriesOf(
      Path path, FileStatus status, PartialDigests partial) throws IOException {
    return ENTRIES.of(partial.signature() + path, status, () -> read(path, status, partial));
  }

  private static SortedMap<String, Digest> read(
      Path path, FileStatus status, PartialDigests partial) throws IOException {
    SortedMap<String, Digest> entries = new TreeMap<>();
    try (ZipFile zip = new ZipFile(path.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        try (InputStream in = zip.getInputStream(entry)) {
          Optional<Digest> inPart = partial.of(entry.getName(), in);
          Digest content =
              inPart.isPresent()
                  ? inPart.get()
                  : entry.getName().startsWith("META-INF/maven/")
                          && entry.getName().endsWith("/pom.properties")
                      ? withoutComments(in)
                      : Digest.ofCopy(in, OutputStream.nullOutputStream());
          if (entries.put(entry.getName(), content) != null) {
            throw new ZipException("duplicate entry");
          }
        }
      }
    }
    if (!status.sameAs(FileStatus.following(path))) {
      throw new ZipException("it has changed");
    }
    return Collections.unmodifiableSortedMap(entries);
  }

  /** Older archivers write the time of the build into a comment here. */
  private static Digest withoutComments(InputStream properties) throws IOException {
    return Digest.of(
        new String(properties.readAllBytes(), ISO_8859_1)
            .replaceAll("(?m)^#.*$", "")
            .getBytes(ISO_8859_1));
  }
}
