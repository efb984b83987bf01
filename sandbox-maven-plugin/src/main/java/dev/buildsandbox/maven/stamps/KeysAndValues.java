package dev.buildsandbox.maven.stamps;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Optional;
import java.util.Properties;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.jar.Manifest;

/** Reads the two kinds of file in which a single key can be ignored. */
public final class KeysAndValues {
  private KeysAndValues() {}

  public static boolean hasKeys(String name) {
    return name.endsWith(".properties") || name.endsWith("MANIFEST.MF");
  }

  /**
   * Empty if the file is malformed. A key of a manifest's named section follows the section's name.
   */
  static Optional<SortedMap<String, String>> parse(String name, byte[] content) {
    SortedMap<String, String> values = new TreeMap<>();
    try {
      if (name.endsWith(".properties")) {
        Properties properties = new Properties();
        properties.load(new ByteArrayInputStream(content));
        properties.forEach((key, value) -> values.put(key.toString(), value.toString()));
      } else {
        Manifest manifest = new Manifest(new ByteArrayInputStream(content));
        manifest
            .getMainAttributes()
            .forEach((key, value) -> values.put(key.toString(), value.toString()));
        manifest
            .getEntries()
            .forEach(
                (section, attributes) ->
                    attributes.forEach(
                        (key, value) -> values.put(section + " " + key, value.toString())));
      }
      return Optional.of(values);
    } catch (IOException | IllegalArgumentException malformed) {
      return Optional.empty();
    }
  }
}
