package dev.buildsandbox.maven.stamps;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;

/**
 * A short checksum for each part of the files that may hold a stamp. It is stored with a result and
 * is no part of its key. After a miss it tells which keys of a file, or which entries of a jar,
 * have changed.
 *
 * <p>A part is named {@code FILE#KEY}, {@code JAR!/ENTRY} or {@code JAR!/ENTRY#KEY}. All classes of
 * a jar are the one part {@code JAR!/}. An empty key marks a file whose keys are all there.
 */
public final class Outline {
  static final String IN_JAR = "!/";

  /** A larger file is no stamp. */
  private static final int MAX_KEYS = 100;

  private static final int MAX_FILE_BYTES = 64 * 1024;
  private static final int MAX_RESOURCES = 200;

  private final Stamps stamps;
  private final SortedMap<String, String> parts = new TreeMap<>();

  /** What is ignored already is left out. */
  public Outline(Stamps stamps) {
    this.stamps = stamps;
  }

  public SortedMap<String, String> parts() {
    return parts;
  }

  public void addFile(String name, Path file) {
    try (InputStream in = Files.newInputStream(file)) {
      addKeys(name, in);
    } catch (IOException e) {
      // The log will then name only the file.
    }
  }

  public void addEntry(String nameOfJar, Path jar, String entry) {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      ZipEntry found = zip.getEntry(entry);
      if (found != null) {
        addKeys(nameOfJar + IN_JAR + entry, zip.getInputStream(found));
      }
    } catch (IOException | IllegalArgumentException e) {
      // The log will then name only the entry.
    }
  }

  public void addJar(String name, Path jar) {
    try (ZipFile zip = new ZipFile(jar.toFile())) {
      SortedMap<String, ZipEntry> entries = new TreeMap<>();
      zip.stream()
          .filter(entry -> !entry.isDirectory())
          .forEach(entry -> entries.put(entry.getName(), entry));
      boolean hasFewResources =
          entries.keySet().stream().filter(entry -> !entry.endsWith(".class")).count()
              <= MAX_RESOURCES;
      Hasher rest = new Hasher();
      for (ZipEntry entry : entries.values()) {
        String part = name + IN_JAR + entry.getName();
        boolean hasKeys = KeysAndValues.hasKeys(part);
        if (part.endsWith(".class") || !(hasKeys || hasFewResources)) {
          rest.add(entry.getName(), Long.toString(entry.getCrc()));
        } else if (!(hasKeys && addKeys(part, zip.getInputStream(entry)))) {
          parts.put(
              part,
              stamps.ignoresFile(pathOf(part)) ? "" : checksumOf(Long.toString(entry.getCrc())));
        }
      }
      parts.put(name + IN_JAR, rest.finish().abbreviated());
    } catch (IOException | IllegalArgumentException e) {
      // The log will then name only the jar.
    }
  }

  /** The parts of this file or jar that differ. */
  static SortedMap<String, Change> changes(
      String name, SortedMap<String, String> before, SortedMap<String, String> after) {
    SortedMap<String, Change> changes = new TreeMap<>();
    for (String start : List.of(name + "#", name + IN_JAR)) {
      SortedMap<String, String> old = before.subMap(start, start + Character.MAX_VALUE);
      SortedMap<String, String> now = after.subMap(start, start + Character.MAX_VALUE);
      old.keySet().forEach(part -> changes.put(part, Change.PRESENCE));
      now.forEach(
          (part, checksum) -> {
            if (checksum.equals(old.get(part))) {
              changes.remove(part);
            } else {
              changes.put(part, old.containsKey(part) ? Change.VALUE : Change.PRESENCE);
            }
          });
    }
    return changes;
  }

  /** How a part differs. */
  enum Change {
    VALUE,
    PRESENCE
  }

  /** The name under which the settings match a file or an entry. */
  static String pathOf(String part) {
    return part.replace(IN_JAR, "/");
  }

  private boolean addKeys(String name, InputStream content) throws IOException {
    byte[] bytes = content.readNBytes(MAX_FILE_BYTES);
    Optional<SortedMap<String, String>> values =
        KeysAndValues.parse(name, bytes)
            .filter(
                all ->
                    bytes.length < MAX_FILE_BYTES
                        && all.size() <= MAX_KEYS
                        && !stamps.ignoresFile(pathOf(name)));
    values.ifPresent(
        all -> {
          parts.put(name + "#", "");
          all.forEach(
              (key, value) ->
                  parts.put(
                      name + "#" + key,
                      stamps.ignoresKey(pathOf(name), key) ? "" : checksumOf(value)));
        });
    return values.isPresent();
  }

  /** It is too short to confirm a guess at a password. */
  public static String checksumOf(String value) {
    return Digest.of(value.getBytes(UTF_8)).hex().substring(0, 3);
  }
}
