package dev.buildsandbox.core.env;

import java.io.IOException;
import java.nio.file.Path;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Looks for secret values in a text, or in a file and the archives that it holds. */
public record SecretSearch(List<Secrets.Needle> needles) {
  public boolean isIdle() {
    return needles.isEmpty();
  }

  /** The name of a variable whose value is in the text. */
  public Optional<String> inText(String text) {
    return isIdle() ? Optional.empty() : inOctets(Value.of(text).octets());
  }

  public Optional<String> inFile(Path file) throws IOException {
    int longest = needles.stream().mapToInt(needle -> needle.octets().length()).max().orElse(1);
    Set<String> found = new LinkedHashSet<>();
    new FileText(longest - 1, text -> inOctets(text).ifPresent(found::add)).readThoroughly(file);
    return found.stream().findFirst();
  }

  private Optional<String> inOctets(String octets) {
    return needles.stream()
        .filter(needle -> octets.contains(needle.octets()))
        .map(Secrets.Needle::name)
        .findFirst();
  }
}
