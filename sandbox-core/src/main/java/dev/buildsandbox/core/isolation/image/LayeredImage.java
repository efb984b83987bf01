package dev.buildsandbox.core.isolation.image;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import com.google.gson.annotations.SerializedName;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Json;
import dev.buildsandbox.core.base.Platform;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An OCI layout or an unpacked {@code docker save} archive.
 *
 * @param config the image's configuration, with its variables and its layers' digests
 */
record LayeredImage(List<Path> layers, Configuration config) {
  private static final int MAX_INDEX_DEPTH = 4;

  // These records mirror the files of an image, as far as they are needed here.
  record Configuration(@Nullable RootFs rootfs, @Nullable Execution config) {}

  record RootFs(@SerializedName("diff_ids") @Nullable List<String> layerDigests) {}

  record Execution(@SerializedName("Env") @Nullable List<String> variables) {}

  record SavedImage(
      @SerializedName("Config") @Nullable String config,
      @SerializedName("Layers") @Nullable List<String> layers) {}

  /** An index has manifests, and a manifest has the rest. */
  record IndexOrManifest(
      @Nullable List<Descriptor> manifests,
      @Nullable List<Descriptor> layers,
      @Nullable Descriptor config) {}

  record Descriptor(
      @Nullable String digest,
      @Nullable String artifactType,
      @Nullable Map<String, Object> platform,
      @Nullable Map<String, String> annotations) {
    Object platform(String field, String ifAbsent) {
      return platform == null ? ifAbsent : platform.getOrDefault(field, ifAbsent);
    }

    @Nullable String annotation(String name) {
      return annotations == null ? null : annotations.get(name);
    }
  }

  static boolean isOci(Path directory) {
    return Files.isRegularFile(directory.resolve("oci-layout"), NOFOLLOW_LINKS);
  }

  /** Null if the directory is a root file system itself. */
  static @Nullable LayeredImage in(Path directory) throws IOException {
    if (Files.isRegularFile(directory.resolve("manifest.json"), NOFOLLOW_LINKS)) {
      List<SavedImage> images = dockerManifest(directory.resolve("manifest.json"));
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
    List<String> expected =
        config.rootfs == null ? List.of() : Json.orNone(config.rootfs.layerDigests);
    for (int i = 0; i < layers.size(); i++) {
      Digest found = unpacker.unpack(layers.get(i), root, true);
      if (i < expected.size() && !Digest.parse(Json.required(expected.get(i))).equals(found)) {
        throw new IOException("its layer " + (i + 1) + " does not match its checksum");
      }
    }
  }

  List<String> variables() {
    return config.config == null
        ? List.of()
        : Json.orNone(config.config.variables).stream().map(Json::required).toList();
  }

  private static List<SavedImage> dockerManifest(Path file) {
    try {
      return Stream.of(Json.read(file, SavedImage[].class))
          .filter(image -> image != null && image.layers != null)
          .toList();
    } catch (IOException someOtherFile) {
      return List.of();
    }
  }

  private static LayeredImage fromDocker(Path directory, SavedImage image) throws IOException {
    List<Path> layers = new ArrayList<>();
    for (String name : Json.orNone(image.layers)) {
      layers.add(member(directory, Json.required(name)));
    }
    return new LayeredImage(
        layers, Json.read(member(directory, Json.required(image.config)), Configuration.class));
  }

  private static LayeredImage fromOci(Path directory) throws IOException {
    IndexOrManifest manifest = Json.read(member(directory, "index.json"), IndexOrManifest.class);
    for (int depth = 0; depth < MAX_INDEX_DEPTH && manifest.manifests != null; depth++) {
      manifest =
          Json.read(
              blob(directory, choose(Json.orNone(manifest.manifests))), IndexOrManifest.class);
    }
    List<Path> layers = new ArrayList<>();
    for (Descriptor layer : Json.orNone(manifest.layers)) {
      layers.add(blob(directory, layer));
    }
    return new LayeredImage(
        layers, Json.read(blob(directory, manifest.config), Configuration.class));
  }

  /** The image for this machine, and of several the one tagged {@code latest}. */
  private static Descriptor choose(List<Descriptor> manifests) throws IOException {
    String architecture =
        Platform.ARCHITECTURE.replace("x86_64", "amd64").replace("aarch64", "arm64");
    List<Descriptor> fitting =
        manifests.stream().map(Json::required).filter(item -> fits(item, architecture)).toList();
    if (fitting.size() == 1) {
      return fitting.get(0);
    }
    return fitting.stream()
        .filter(item -> "latest".equals(item.annotation("org.opencontainers.image.ref.name")))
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
  private static boolean fits(Descriptor image, String architecture) {
    return image.platform("os", "linux").equals("linux")
        && image.platform("architecture", architecture).equals(architecture)
        && List.of("", architecture.equals("arm64") ? "v8" : "v1")
            .contains(String.valueOf(image.platform("variant", "")))
        && image.annotation("vnd.docker.reference.type") == null
        && image.artifactType == null;
  }

  private static Path blob(Path directory, @Nullable Descriptor descriptor) throws IOException {
    Digest digest = Digest.parse(Json.required(Json.required(descriptor).digest));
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
