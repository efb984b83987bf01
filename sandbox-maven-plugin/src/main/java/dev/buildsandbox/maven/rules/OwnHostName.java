package dev.buildsandbox.maven.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.KeyRule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Leaves the machine's own name out of {@code /etc/hosts}, where each container has another name
 * and address.
 */
public final class OwnHostName implements KeyRule {
  private static final String HOSTS = "/etc/hosts";
  private static final Path HOST_NAME = Path.of("/proc/sys/kernel/hostname");

  @Override
  public String name() {
    return "own-host-name";
  }

  @Override
  public String unsoundIf() {
    return "A test depends on the machine's address.";
  }

  @Override
  public Optional<Digest> digestOf(String name, Path path, FileStatus status, DigestIndex index)
      throws IOException {
    return name.equals(HOSTS)
        ? Optional.of(
            hostsWithout(
                Files.readString(HOST_NAME, ISO_8859_1).strip(),
                Files.readString(path, ISO_8859_1)))
        : Optional.empty();
  }

  public static Digest hostsWithout(String machine, String hosts) {
    Hasher hasher = new Hasher();
    for (String line : hosts.lines().toList()) {
      List<String> words =
          new ArrayList<>(List.of(line.split("#", 2)[0].strip().split("\\s+", -1)));
      words.removeIf(
          word -> !machine.equals("localhost") && (word + ".").startsWith(machine + "."));
      if (words.size() > 1) {
        hasher.addEach("host", words);
      }
    }
    return hasher.finish();
  }
}
