package dev.buildsandbox.core.isolation.image;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Locales;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.files.RelativePaths;
import io.airlift.compress.MalformedInputException;
import io.airlift.compress.zstd.ZstdInputStream;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.jspecify.annotations.Nullable;
import org.tukaani.xz.XZInputStream;

/** Unpacks tar archives, and writes nothing outside the root whatever their entries say. */
final class TarUnpacker {

  private static final String WHITEOUT = ".wh.";
  private static final String OPAQUE = ".wh..wh..opq";

  private final ImageBudget budget;

  TarUnpacker(ImageBudget budget) {
    this.budget = budget;
  }

  /** A layer can delete what earlier ones made. Returns the digest of the uncompressed archive. */
  Digest unpack(Path archive, Path root, boolean layer) throws IOException {
    Set<Path> fromThisArchive = new HashSet<>();
    MessageDigest sha = Digest.newSha256();
    try (InputStream plain = new DigestInputStream(decompress(archive), sha);
        Tar tar = new Tar(plain)) {
      for (TarArchiveEntry entry = tar.getNextEntry(); entry != null; entry = tar.getNextEntry()) {
        if (!entry.isCheckSumOK()) {
          throw new IOException("it is not a tar archive");
        }
        budget.spend(entry.isSparse() ? entry.getRealSize() : entry.getSize());
        Path target = locate(root, entry.getName(), layer);
        if (target.equals(root)) {
          continue;
        }
        if (layer && Directories.nameOf(target).startsWith(WHITEOUT)) {
          whiteOut(target, fromThisArchive);
        } else {
          extract(tar, entry, root, target);
          Path made = target;
          while (layer && !made.equals(root) && fromThisArchive.add(made)) {
            made = Directories.parentOf(made);
          }
        }
      }
      // Layers have checksums, and some tools write them without the end marker.
      if (!layer && !tar.sawEnd) {
        throw new EOFException("it ends too soon");
      }
      // Reading to the end also checks the compression's own checksum.
      plain.transferTo(OutputStream.nullOutputStream());
    } catch (InvalidPathException e) {
      throw Locales.unusable(e.getInput());
    }
    return Digest.finish(sha);
  }

  private static InputStream decompress(Path archive) throws IOException {
    String magic = HexFormat.of().formatHex(Octets.startOf(archive, 4).getBytes(ISO_8859_1));

    InputStream in = new BufferedInputStream(Files.newInputStream(archive), 64 * 1024);
    if (magic.equals("28b52ffd") || magic.equals("fd377a58")) {
      return magic.startsWith("28") ? new Zstd(in) : new XZInputStream(in);
    }
    return magic.startsWith("1f8b")
        ? new GZIPInputStream(in, 64 * 1024)
        : magic.startsWith("425a68") ? new BZip2CompressorInputStream(in, true) : in;
  }

  /** Links in the directories on the way are followed within the root. The last name never is. */
  private static Path locate(Path root, String name, boolean mayBeAbsolute) throws IOException {
    Path relative = Path.of(name.replaceFirst("^/+", "")).normalize();
    boolean outside =
        ("/" + name + "/").contains("/../")
            || (name.startsWith("/") && !mayBeAbsolute && !relative.toString().isEmpty());
    Path parent =
        outside ? null : RootedPaths.resolve(root, RelativePaths.parentOf(relative.toString()));
    if (parent == null) {
      throw new IOException("its entry " + name + " points outside the image");
    }
    return parent.resolve(Directories.nameOf(relative));
  }

  private static void whiteOut(Path marker, Set<Path> fromThisLayer) throws IOException {
    String name = Directories.nameOf(marker).substring(WHITEOUT.length());
    if (name.isEmpty() || name.equals(".") || name.equals("..")) {
      throw new IOException("a whiteout points outside its directory");
    }
    for (Path path :
        Directories.nameOf(marker).equals(OPAQUE)
            ? Directories.list(Directories.parentOf(marker))
            : List.of(marker.resolveSibling(name))) {
      deleteEarlier(path, fromThisLayer);
    }
  }

  private static void deleteEarlier(Path path, Set<Path> fromThisLayer) throws IOException {
    if (!fromThisLayer.contains(path)) {
      Directories.delete(path);
    } else if (Files.isDirectory(path, NOFOLLOW_LINKS)) {
      for (Path child : Directories.list(path)) {
        deleteEarlier(child, fromThisLayer);
      }
    }
  }

  private static void extract(InputStream content, TarArchiveEntry entry, Path root, Path target)
      throws IOException {
    Files.createDirectories(Directories.parentOf(target));
    if (!entry.isDirectory() || !Files.isDirectory(target, NOFOLLOW_LINKS)) {
      Directories.delete(target);
    }
    if (entry.isSymbolicLink()) {
      Files.createSymbolicLink(target, Path.of(entry.getLinkName()));
    } else if (entry.isLink()) {
      Path original = locate(root, entry.getLinkName(), true);
      if (!Files.exists(original, NOFOLLOW_LINKS)) {
        throw new IOException("its hard link " + entry.getName() + " points outside the image");
      }
      Files.createLink(target, original);
    } else if (entry.isDirectory()) {
      Files.setAttribute(
          Files.createDirectories(target), "unix:mode", (entry.getMode() & 0777) | 0700);
    } else if (!entry.isCharacterDevice() && !entry.isBlockDevice() && !entry.isFIFO()) {
      Files.copy(content, target);
      Files.setAttribute(target, "unix:mode", (entry.getMode() & 0777) | 0600);
      Files.setLastModifiedTime(target, entry.getLastModifiedTime());
    }
  }

  /** Reports damage as the other formats do. */
  private static final class Zstd extends FilterInputStream {
    private Zstd(InputStream in) {
      super(new ZstdInputStream(in));
    }

    @Override
    public int read(byte[] bytes, int offset, int length) throws IOException {
      try {
        return in.read(bytes, offset, length);
      } catch (MalformedInputException | IllegalArgumentException | IllegalStateException e) {
        throw new IOException(
            "its zstd data is damaged, or needs a window of more than 8 MiB ("
                + e.getMessage()
                + ")",
            e);
      }
    }
  }

  /** Tells an archive that ended from one that was cut between two entries. */
  private static final class Tar extends TarArchiveInputStream {
    private boolean sawEnd;

    Tar(InputStream in) {
      super(in, "UTF-8");
    }

    @Override
    protected boolean isEOFRecord(byte @Nullable [] record) {
      boolean end = super.isEOFRecord(record);
      sawEnd |= end && record != null;
      return end;
    }
  }
}
