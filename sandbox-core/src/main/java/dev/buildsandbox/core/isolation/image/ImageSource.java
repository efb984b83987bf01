package dev.buildsandbox.core.isolation.image;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.env.Credentials;
import dev.buildsandbox.core.env.Network;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.step.ImageSpec;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import org.apache.commons.io.IOUtils;

/** Turns an image's source into a root directory and a list of variables. */
final class ImageSource {

  private static final int TIMEOUT_MILLIS = 60_000;

  private final ImageSpec spec;
  private final Settings settings;
  private final Network network;
  private final Reporter reporter;

  ImageSource(ImageSpec spec, Settings settings, Network network, Reporter reporter) {
    this.spec = spec;
    this.settings = settings;
    this.network = network;
    this.reporter = reporter;
  }

  /** Unpacks into the directory's root, and returns the image's {@code NAME=value} entries. */
  List<String> unpack(Path directory, Digest expected, DigestIndex index) throws IOException {
    Path root = Image.rootIn(directory);
    Path source =
        ImageSpec.isUrl(spec.source())
            ? download(directory.resolve("download"), expected)
            : Path.of(spec.source());
    ImageBudget budget = new ImageBudget(settings, reporter);
    try {
      Path unpacked =
          Files.isDirectory(source)
              ? source.toRealPath()
              : Files.createDirectory(directory.resolve("archive"));
      if (!Files.isDirectory(source)) {
        new TarUnpacker(budget).unpack(source, unpacked, false);
      }
      LayeredImage layered = LayeredImage.in(unpacked);
      if (layered != null) {
        layered.unpack(
            Files.createDirectory(root), new TarUnpacker(new ImageBudget(settings, reporter)));
      } else if (Files.isDirectory(source)) {
        RootDirectory.copy(unpacked, root, budget::spend);
      } else {
        Files.move(unpacked, root);
      }
      if (!ImageSpec.isUrl(spec.source()) && !digestOf(source, index).equals(expected)) {
        throw new IOException("it changed while it was being unpacked");
      }
      Directories.delete(directory.resolve("archive"));
      Files.deleteIfExists(directory.resolve("download"));
      return layered == null ? List.of() : layered.variables();
    } catch (IOException | IllegalArgumentException e) {
      throw new SandboxException(
          "the image %s cannot be unpacked: %s. Make or fetch it again."
              .formatted(
                  name(),
                  e instanceof EOFException ? "it is truncated" : SandboxException.describe(e)));
    }
  }

  /** Names the content, without downloading it. */
  Digest digest(DigestIndex index) throws IOException {
    Digest declared = spec.sha256();
    if (declared != null && ImageSpec.isUrl(spec.source())) {
      return declared;
    }
    Path source = Path.of(spec.source());
    if (!Files.isDirectory(source) && !Files.isRegularFile(source)) {
      throw new SandboxException(
          "the image "
              + source
              + " does not exist. Give a directory, an archive, an https URL or mvn:group:artifact:version:type as its <source>.");
    }
    if (declared != null && Files.isDirectory(source)) {
      throw new SandboxException(
          "<sha256> checks an archive, and the image " + source + " is a directory. Remove it.");
    }
    Digest found = digestOf(source, index);
    if (declared != null) {
      requireChecksum(declared, found);
    }
    return found;
  }

  private static Digest digestOf(Path source, DigestIndex index) throws IOException {
    // A layout's index names all the rest by digest.
    Path file = LayeredImage.isOci(source) ? source.resolve("index.json") : source;
    FileStatus status = FileStatus.following(file);
    if (status == null) {
      throw new NoSuchFileException(file.toString());
    }
    return status.isDirectory()
        ? RootDirectory.digest(source, index)
        : index.digest(file.toString(), file, status);
  }

  private Path download(Path file, Digest expected) {
    if (network.isOffline()) {
      throw new SandboxException(
          "the image "
              + name()
              + " has not been downloaded yet, and the build is offline. Build once without -o.");
    }
    Progress progress = new Progress(reporter, "downloading the image");
    long limit = settings.quantity(Setting.IMAGE_MAX_SIZE);
    try (InputStream in = open();
        OutputStream out = Files.newOutputStream(file)) {
      progress.advance(1, 0);
      IOUtils.copyLarge(progress.watching(in), out, 0, limit + 1);
      if (Files.size(file) > limit) {
        throw new IOException("it is larger than " + Setting.IMAGE_MAX_SIZE.key());
      }
      requireChecksum(expected, Digest.of(file));
      return file;
    } catch (IOException | IllegalArgumentException e) {
      throw new SandboxException(
          "the image %s cannot be downloaded: %s. Check the URL and the network."
              .formatted(name(), SandboxException.describe(e)));
    }
  }

  private InputStream open() throws IOException {
    HttpURLConnection connection = network.open(URI.create(spec.source()), TIMEOUT_MILLIS);
    if (connection.getResponseCode() != HttpURLConnection.HTTP_OK) {
      throw new IOException("the server answered " + connection.getResponseCode());
    }
    return connection.getInputStream();
  }

  private void requireChecksum(Digest expected, Digest found) {
    if (!expected.equals(found)) {
      throw new SandboxException(
          "the image %s has the checksum %s, but <sha256> says %s. Fetch it again, or correct <sha256> if you meant to change the image."
              .formatted(name(), found.hex(), expected.hex()));
    }
  }

  /** A URL's login and query may be credentials. */
  private String name() {
    return ImageSpec.isUrl(spec.source()) ? Credentials.urlWithout(spec.source()) : spec.source();
  }
}
