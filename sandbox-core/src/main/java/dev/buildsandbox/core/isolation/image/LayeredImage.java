package dev.buildsandbox.core.isolation.image;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Json;
import dev.buildsandbox.core.base.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An OCI layout or an unpacked {@code docker save} archive.
 *
 * @param config the image's configuration, with its variables and its layers' digests
 */
record LayeredImage(List<Path> layers, Json config) {
  private static final int MAX_INDEX_DEPTH = 4;

  static boolean isOci(Path directory) {
    return Files.isRegularFile(directory.resolve("oci-layout"), NOFOLLOW_LINKS);
  }

  /** Null if the directory is a root file system itself. */
  static @Nullable LayeredImage in(Path directory) throws IOException {
    if (Files.isRegularFile(directory.resolve("manifest.json"), NOFOLLOW_LINKS)) {
      List<Json> images = dockerManifest(directory.resolve("manifest.json"));
      if (images.size() > 1) {
        throw new IOException("it holds " + images.size() + " images; save only one");
      }
      if (images.size() == 1) {
        return fromDocker(directory, images.get(0));
      }
    }
    return isOci(directory) ? fromOci(directory) : null;
  }

  void unpack(Path root, TarUnpacker unpacker) throws IOException {
    List<Digest> expected = config.get("rootfs").get("diff_ids").map(id -> Digest.parse(id.text()));
    for (int i = 0; i < layers.size(); i++) {
      Digest found = unpacker.unpack(layers.get(i), root, true);
      if (i < expected.size() && !expected.get(i).equals(found)) {
        throw new IOException("its layer " + (i + 1) + " does not match its checksum");
      }
    }
  }

  List<String> variables() {
    return config.get("config").get("Env").map(Json::text);
  }

  private static List<Json> dockerManifest(Path file) {
    try {
      return Json.read(file).map(image -> image).stream()
          .filter(image -> image.has("Layers"))
          .toList();
    } catch (IOException | IllegalArgumentException someOtherFile) {
      return List.of();
    }
  }

  private static LayeredImage fromDocker(Path directory, Json image) throws IOException {
    List<Path> layers = new ArrayList<>();
    for (String name : image.get("Layers").map(Json::text)) {
      layers.add(member(directory, name));
    }
    return new LayeredImage(layers, Json.read(member(directory, image.get("Config").text())));
  }

  private static LayeredImage fromOci(Path directory) throws IOException {
    Json manifest = Json.read(member(directory, "index.json"));
    for (int depth = 0; depth < MAX_INDEX_DEPTH && manifest.has("manifests"); depth++) {
      manifest = Json.read(blob(directory, choose(manifest)));
    }
    List<Path> layers = new ArrayList<>();
    for (Json layer : manifest.get("layers").map(item -> item)) {
      layers.add(blob(directory, layer));
    }
    return new LayeredImage(layers, Json.read(blob(directory, manifest.get("config"))));
  }

  /** The image for this machine, and of several the one tagged {@code latest}. */
  private static Json choose(Json index) throws IOException {
    String architecture =
        Platform.ARCHITECTURE.replace("x86_64", "amd64").replace("aarch64", "arm64");
    List<Json> fitting =
        index.get("manifests").map(item -> item).stream()
            .filter(item -> fits(item, architecture))
            .toList();
    if (fitting.size() == 1) {
      return fitting.get(0);
    }
    return fitting.stream()
        .filter(
            item ->
                item.get("annotations")
                    .get("org.opencontainers.image.ref.name")
                    .textOr("")
                    .equals("latest"))
        .findFirst()
        .orElseThrow(
            () ->
                new IOException(
                    "it holds "
                        + fitting.size()
                        + " images for linux/"
                        + architecture
                        + "; keep one, or tag one latest"));
  }

  /** Only the basic variant is sure to run. An attestation describes an image, and is none. */
  private static boolean fits(Json descriptor, String architecture) {
    Json platform = descriptor.get("platform");
    return platform.get("os").textOr("linux").equals("linux")
        && platform.get("architecture").textOr(architecture).equals(architecture)
        && List.of("", architecture.equals("arm64") ? "v8" : "v1")
            .contains(platform.get("variant").textOr(""))
        && !descriptor.get("annotations").has("vnd.docker.reference.type")
        && !descriptor.has("artifactType");
  }

  private static Path blob(Path directory, Json descriptor) throws IOException {
    Digest digest = Digest.parse(descriptor.get("digest").text());
    Path file = member(directory, "blobs/sha256/" + digest.hex());
    if (!Digest.of(file).equals(digest)) {
      throw new IOException("its blob " + digest + " does not match its checksum");
    }
    return file;
  }

  private static Path member(Path directory, String name) throws IOException {
    Path file = RootedPaths.resolve(directory, name);
    if (file == null || !Files.isRegularFile(file)) {
      throw new IOException("it names " + name + ", which is missing or outside the image");
    }
    return file;
  }
}
