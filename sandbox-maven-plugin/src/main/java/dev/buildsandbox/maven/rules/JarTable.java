package dev.buildsandbox.maven.rules;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.JarContent;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.State;
import dev.buildsandbox.core.trace.LauncherReport;
import dev.buildsandbox.maven.stamps.Stamps;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.jspecify.annotations.Nullable;

/** What one jar holds, as far as a JVM can ask for it. Thread-safe. */
final class JarTable {
  private static final Pattern VERSIONED = Pattern.compile("(?i)^META-INF/versions/\\d+/");
  private static final Pattern SIGNATURE = Pattern.compile("(?is)META-INF/.*\\.(SF|RSA|DSA|EC)");
  private static final List<String> ACTED_ON = List.of("Class-Path", "Multi-Release", "Sealed");

  private record Span(String entry, long start) {}

  private final String name;
  private final Path path;
  private final FileStatus status;
  private final Stamps stamps;
  private final SortedSet<String> names = new TreeSet<>();

  /** The entries that a look-up can lead to. The keys have no slash at their end. */
  private final NavigableMap<String, SortedSet<String>> byLookup = new TreeMap<>();

  private final Manifest manifest = new Manifest();

  /** The entries by where their bytes end. Null until a compiler's reads are looked up. */
  private @Nullable NavigableMap<Long, Span> spans;

  private final List<String> withoutSpan = new ArrayList<>();
  private String manifestName = "";
  private SortedMap<String, Digest> contents = new TreeMap<>();

  /**
   * Reads the names and the manifest.
   *
   * @param name the jar's portable name
   * @throws IOException also for a jar that cannot count by its entries, such as a signed one
   */
  JarTable(String name, Path path, FileStatus status, Stamps stamps) throws IOException {
    this.name = name;
    this.path = path;
    this.status = status;
    this.stamps = stamps;
    try (ZipFile zip = new ZipFile(path.toFile())) {
      for (ZipEntry entry : Collections.list(zip.entries())) {
        boolean isManifest = entry.getName().equalsIgnoreCase(JarFile.MANIFEST_NAME);
        if (!names.add(entry.getName())
            || SIGNATURE.matcher(entry.getName()).matches()
            || (isManifest && !manifestName.isEmpty())) {
          throw new ZipException("it is signed, or has two entries of one name");
        }
        if (isManifest) {
          manifestName = entry.getName();
          manifest.read(zip.getInputStream(entry));
        }
        String own = withoutSlash(entry.getName());
        for (String lookup : List.of(own, VERSIONED.matcher(own).replaceFirst(""))) {
          byLookup.computeIfAbsent(lookup, none -> new TreeSet<>()).add(entry.getName());
        }
      }
    } catch (IllegalArgumentException malformed) {
      throw new ZipException("a name in it is malformed");
    }
    if (!status.sameAs(FileStatus.following(path))) {
      throw new ZipException("it has changed");
    }
  }

  FileStatus status() {
    return status;
  }

  /** Empty if there is no manifest. */
  String manifestName() {
    return manifestName;
  }

  boolean hasVersions() {
    return manifest.getMainAttributes().getValue("Multi-Release") != null;
  }

  boolean namesOtherJars() {
    return manifest.getMainAttributes().getValue("Class-Path") != null;
  }

  /**
   * The first directory on the way to this entry that the jar lacks. It stands for all that is
   * missed below it.
   */
  Optional<String> missingDirectoryOf(String entry) {
    for (int slash = entry.indexOf('/', 1); slash > 0; slash = entry.indexOf('/', slash + 1)) {
      if (!hasDirectory(entry.substring(0, slash))) {
        return Optional.of(entry.substring(0, slash));
      }
    }
    return Optional.empty();
  }

  /**
   * The entries of which these ranges hold a byte. An entry without any bytes may have been read as
   * well.
   */
  synchronized Set<String> entriesIn(List<LauncherReport.Range> ranges) throws IOException {
    if (spans == null) {
      spans = readSpans();
    }
    Set<String> read = new HashSet<>(withoutSpan);
    for (LauncherReport.Range range : ranges) {
      for (Span span : spans.tailMap(range.start(), false).values()) {
        if (span.start >= range.end()) {
          break;
        }
        read.add(span.entry);
      }
    }
    return read;
  }

  private NavigableMap<Long, Span> readSpans() throws IOException {
    NavigableMap<Long, Span> byEnd = new TreeMap<>();
    try (var zip =
        org.apache.commons.compress.archivers.zip.ZipFile.builder().setPath(path).get()) {
      for (ZipArchiveEntry entry : Collections.list(zip.getEntries())) {
        boolean hasSpan =
            entry.getCompressedSize() > 0
                && byEnd.putIfAbsent(
                        entry.getDataOffset() + entry.getCompressedSize(),
                        new Span(entry.getName(), entry.getDataOffset()))
                    == null;
        if (!hasSpan && !entry.isDirectory()) {
          withoutSpan.add(entry.getName());
        }
      }
    }
    if (!status.sameAs(FileStatus.following(path))) {
      throw new ZipException("it has changed");
    }
    return byEnd;
  }

  boolean hasPackage(String dotted) {
    return classesIn(dotted.isEmpty() ? "" : dotted.replace('.', '/') + "/").findAny().isPresent();
  }

  private Stream<String> classesIn(String directory) {
    return byLookup.subMap(directory, directory + Character.MAX_VALUE).keySet().stream()
        .filter(entry -> entry.indexOf('/', directory.length()) < 0 && entry.endsWith(".class"));
  }

  private static State listingOf(Stream<String> entries) {
    return FileState.Type.LISTING.with(new Hasher().addEach("name", entries.toList()).finish());
  }

  State stateOf(JarPart part, DigestIndex index) throws IOException {
    return switch (part.kind()) {
      case ENTRY -> entry(part.subject(), index);
      case DIRECTORY ->
          hasDirectory(part.subject())
              ? new FileState(FileState.Type.DIRECTORY, "")
              : FileState.ABSENT;
      case NAMES -> listingOf(names.stream());
      case PACKAGE -> listingOf(classesIn(part.subject()));
      case RESOURCES ->
          listingOf(
              names.stream().filter(entry -> !entry.endsWith(".class") && !entry.endsWith("/")));
      case ATTRIBUTE -> attribute(part.subject());
      case BASICS, PLACE -> basics();
    };
  }

  private boolean hasDirectory(String directory) {
    return byLookup.containsKey(directory)
        || !byLookup.subMap(directory + "/", directory + "0").isEmpty();
  }

  private State entry(String lookup, DigestIndex index) throws IOException {
    SortedSet<String> found = byLookup.get(withoutSlash(lookup));
    if (found == null) {
      return FileState.ABSENT;
    }
    SortedMap<String, Digest> digests = new TreeMap<>();
    for (String entry : found) {
      digests.put(
          entry,
          index.derived(
              "entry:" + stamps.signature() + name + "!/" + entry, status, () -> contentOf(entry)));
    }
    return FileState.Type.FILE.with(new Hasher().addPairs("entry", digests).finish());
  }

  /** All entries are read at once, since opening the jar for each would take longer. */
  private synchronized Digest contentOf(String entry) throws IOException {
    if (contents.isEmpty()) {
      contents = JarContent.entriesOf(path, status, stamps.inJar(name));
    }
    return requireNonNull(contents.get(entry));
  }

  private State attribute(String wanted) {
    for (Map.Entry<Object, Object> attribute : manifest.getMainAttributes().entrySet()) {
      String key = attribute.getKey().toString();
      if (key.equalsIgnoreCase(wanted)) {
        boolean isIgnored = stamps.ignoresValue(name + "/" + manifestName, key);
        return FileState.Type.FILE.with(
            new Hasher()
                .add(
                    isIgnored ? "ignored" : "value",
                    isIgnored ? "" : attribute.getValue().toString())
                .finish());
      }
    }
    return FileState.ABSENT;
  }

  private State basics() {
    Hasher hasher = new Hasher().add("manifest", manifestName);
    for (String attribute : ACTED_ON) {
      hasher.add(attribute, String.valueOf(manifest.getMainAttributes().getValue(attribute)));
    }
    new TreeMap<>(manifest.getEntries())
        .forEach(
            (section, attributes) -> {
              hasher.add("section", section);
              attributes.forEach(
                  (key, value) -> hasher.add("attribute", key.toString(), value.toString()));
            });
    return FileState.Type.FILE.with(hasher.finish());
  }

  private static String withoutSlash(String entry) {
    return entry.endsWith("/") ? entry.substring(0, entry.length() - 1) : entry;
  }
}
