package dev.buildsandbox.core.isolation.image;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.DiskUsage;
import dev.buildsandbox.core.base.ProcessLock;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.base.UnreadableFileException;
import dev.buildsandbox.core.env.Network;
import dev.buildsandbox.core.env.ProcessEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.step.ImageSpec;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;

/** The unpacked images under {@code sandbox.home}. One appears whole or not at all. */
public final class ImageStore {

  public static final RecordFormat FORMAT = new RecordFormat("image", 1);

  private final SandboxHome home;
  private final DigestIndex index;
  private final Network network;

  public ImageStore(SandboxHome home, DigestIndex index, Network network) {
    this.home = home;
    this.index = index;
    this.network = network;
  }

  /** Changes a writable copy of an image. */
  public interface Setup {
    void run(Path root) throws IOException;
  }

  private interface Builder {
    List<String> build(Path directory) throws IOException;
  }

  /** An image that trimming leaves alone until this is closed. */
  public record Lease(Image image, Path pin) implements Closeable {
    @Override
    public void close() throws IOException {
      Files.deleteIfExists(pin);
    }
  }

  /** The image before its setup commands. */
  public Lease base(ImageSpec spec, Settings settings, Reporter reporter) throws IOException {
    ImageSource source = new ImageSource(spec, settings, network, reporter);
    Digest digest = source.digest(index);
    return lease(digest, reporter, directory -> source.unpack(directory, digest, index));
  }

  public Lease derived(Image base, Digest digest, Setup setup, Reporter reporter)
      throws IOException {
    return lease(
        digest,
        reporter,
        directory -> {
          Progress progress = new Progress(reporter, "copying the image");
          RootDirectory.copy(
              base.root(), Image.rootIn(directory), bytes -> progress.advance(1, bytes));
          setup.run(Image.rootIn(directory));
          return base.environment().entrySet().stream()
              .map(variable -> variable.getKey() + "=" + variable.getValue().text())
              .toList();
        });
  }

  private Lease lease(Digest digest, Reporter reporter, Builder builder) throws IOException {
    Path directory = home.images().resolve(digest.hex());
    try (ProcessLock lock = ProcessLock.acquire(home.lock(digest.hex()), "this image", reporter)) {
      Path record = directory.resolve("image");
      if (FORMAT.isNewer(record)) {
        throw new SandboxException(
            UnreadableFileException.newer(record).getMessage()
                + ". Use that release, or another sandbox.home.");
      }
      Collection<String> variables =
          Files.isDirectory(Image.rootIn(directory))
              ? FORMAT.readIfIntact(record, rows -> rows.each("variable"))
              : null;
      if (variables == null) {
        variables = build(directory, builder);
      }
      // Creating the pin also marks the directory as recently used.
      Path pin = Files.createFile(AtomicFiles.temporaryIn(directory));
      return new Lease(
          new Image(
              directory,
              digest,
              ProcessEnvironment.parse(
                  Value.ofBytes(String.join("\0", variables).getBytes(UTF_8)).octets())),
          pin);
    }
  }

  private List<String> build(Path directory, Builder builder) throws IOException {
    AtomicFiles.deleteLeftovers(Directories.createPrivate(home.images()));
    Path pending = Files.createDirectory(AtomicFiles.temporaryIn(home.images()));
    try {
      List<String> variables = builder.build(pending);
      FORMAT.write(pending.resolve("image"), rows -> rows.addEach("variable", variables));
      Directories.delete(directory);
      Files.move(pending, directory, ATOMIC_MOVE);
      DiskUsage.add(home, DiskUsage.of(directory));
      return variables;
    } finally {
      Directories.delete(pending);
    }
  }
}
