package dev.buildsandbox.core.observe;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.SecretSearch;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.key.RelocatableRoots;
import dev.buildsandbox.core.tree.Entry;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;

/** Finds out which of an action's {@link RelocatableRoots} its outputs hold. */
final class PathsInOutputs {
  private static final int BLOCK_BYTES = 128 * 1024;

  private final Map<String, String> unseen = new ConcurrentHashMap<>();
  private final SortedSet<String> found = new ConcurrentSkipListSet<>();
  private int longest;

  private PathsInOutputs(RelocatableRoots places) {
    for (Map.Entry<String, Path> place : places.paths().entrySet()) {
      String octets = Value.of(place.getValue().toString()).octets();
      unseen.put(place.getKey(), octets);
      longest = Math.max(longest, octets.length());
    }
  }

  static SortedSet<String> find(RelocatableRoots places, Path root, List<Entry> outputs)
      throws IOException {
    PathsInOutputs search = new PathsInOutputs(places);
    Workers.forEach(
        outputs,
        output -> {
          search.inText(Value.of(output.link()).octets());
          if (output.isFile()) {
            search.inFile(root.resolve(output.path()), output.size());
          }
        });
    return search.found;
  }

  private void inFile(Path file, long size) throws IOException {
    boolean compressed = false;
    try (InputStream in = Files.newInputStream(file)) {
      byte[] block = new byte[(int) Math.min(BLOCK_BYTES, size + 1)];
      String text = "";
      for (int count = in.read(block); count > 0; count = in.read(block)) {
        boolean isFirst = text.isEmpty();
        text =
            text.substring(Math.max(0, text.length() - longest))
                + new String(block, 0, count, ISO_8859_1);
        compressed |= isFirst && (text.startsWith("PK\3\4") || text.startsWith("\37\213"));
        inText(text);
      }
    }
    while (compressed && !unseen.isEmpty()) {
      Optional<String> name = SecretSearch.of(unseen).inFile(file);
      name.ifPresent(this::note);
      compressed = name.isPresent();
    }
  }

  private void inText(String octets) {
    for (Map.Entry<String, String> place : unseen.entrySet()) {
      if (octets.contains(place.getValue())) {
        note(place.getKey());
      }
    }
  }

  private void note(String name) {
    found.add(name);
    unseen.remove(name);
  }
}
