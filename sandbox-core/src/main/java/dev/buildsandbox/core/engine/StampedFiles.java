package dev.buildsandbox.core.engine;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.cache.StoredResult;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.recording.RunRecord;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Tells the outputs that differ from those of a stored run only in what a tool writes of the
 * moment.
 */
final class StampedFiles {
  private static final int MAX_BYTES = 64 * 1024 * 1024;

  private static final Pattern STAMP =
      Pattern.compile(
          String.join(
              "|",
              // 2026-03-01T12:00:00.123+01:00, and the like with dots or "at"
              "\\d{4}[-./]\\d\\d[-./]\\d\\d((T| | at )\\d\\d:\\d\\d(:\\d\\d([.,]\\d+)?)?( [AP]M)?)?",
              // Sun Mar 01 12:00:00 UTC 2026
              "(Mon|Tue|Wed|Thu|Fri|Sat|Sun) \\w{3} \\d\\d \\d\\d:\\d\\d:\\d\\d \\S+ \\d{4}",
              // Sun, 1 Mar 2026 12:00:00
              "(Mon|Tue|Wed|Thu|Fri|Sat|Sun), \\d\\d? \\w{3} \\d{4} \\d\\d:\\d\\d:\\d\\d",
              // Milliseconds since 1970, and a UUID
              "\\b1\\d{12}\\b",
              "\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}",
              // Checkstyle's id for its configuration, in which the checkout's path stands
              "configuration\\*\\?=\\p{XDigit}+",
              // How long SpotBugs took, and for what
              "(_seconds|_mbytes)=['\"][\\d.]+",
              "<FindBugsProfile>[\\s\\S]*</FindBugsProfile>"));

  private final StoredResult stored;
  private final BlobStore blobs;

  StampedFiles(StoredResult stored, BlobStore blobs) {
    this.stored = stored;
    this.blobs = blobs;
  }

  boolean differsOnlyInStamps(String path, RunRecord run) throws IOException {
    Optional<Entry> before = fileAt(path, stored.outputs());
    Optional<Entry> after = fileAt(path, run.produced().outputs());
    if (before.isEmpty()
        || after.isEmpty()
        || before.get().hasContentOf(after.get())
        || !blobs.isIntact(before.get().digest())) {
      return false;
    }
    Path copy = blobs.newTemporary();
    try {
      run.contents().copy(after.get(), copy);
      return withoutStamps(blobs.pathOf(before.get().digest())).equals(withoutStamps(copy));
    } finally {
      Files.deleteIfExists(copy);
    }
  }

  private static Optional<Entry> fileAt(String path, List<Entry> outputs) {
    return outputs.stream()
        .filter(
            output -> output.path().equals(path) && output.isFile() && output.size() <= MAX_BYTES)
        .findFirst();
  }

  private static String withoutStamps(Path file) throws IOException {
    return STAMP.matcher(Files.readString(file, ISO_8859_1)).replaceAll("\0");
  }
}
