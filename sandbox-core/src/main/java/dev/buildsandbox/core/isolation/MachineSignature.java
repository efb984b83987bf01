package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.files.FileStatus;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Changes whenever the outcome of a probe could. */
final class MachineSignature {
  private static final List<String> FILES =
      List.of(
          "/proc/sys/kernel/random/boot_id",
          "/proc/self/uid_map",
          "/proc/self/attr/current",
          "/proc/sys/user/max_user_namespaces",
          "/proc/sys/kernel/unprivileged_userns_clone",
          "/proc/sys/kernel/apparmor_restrict_unprivileged_userns");
  private static final List<String> STATUS_FIELDS =
      List.of("Uid:", "CapEff:", "CapBnd:", "NoNewPrivs:", "Seccomp");

  private MachineSignature() {}

  static String of(Path helpers, @Nullable Path bubblewrap) throws IOException {
    Hasher hasher = new Hasher().add("helpers", helpers.toString());
    for (String file : FILES) {
      hasher.add(file, Octets.ofKernelFile(file));
    }
    for (String line : Words.split(Octets.ofKernelFile("/proc/self/status"), "\n")) {
      for (String field : STATUS_FIELDS) {
        if (line.startsWith(field)) {
          hasher.add("status", line);
        }
      }
    }
    for (String namespace : List.of("user", "mnt")) {
      Path link = Path.of("/proc/self/ns", namespace);
      hasher.add(
          namespace, Files.isSymbolicLink(link) ? Files.readSymbolicLink(link).toString() : "");
    }
    FileStatus status = bubblewrap == null ? null : FileStatus.following(bubblewrap);
    if (status != null) {
      hasher.add("bubblewrap", String.valueOf(bubblewrap), Long.toString(status.changed()));
    }
    return hasher.finish().hex();
  }
}
