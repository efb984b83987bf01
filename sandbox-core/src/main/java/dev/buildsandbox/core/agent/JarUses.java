package dev.buildsandbox.core.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.security.PrivilegedAction;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import org.jspecify.annotations.Nullable;

/**
 * Writes to a file what the JVM uses of some jars. The JDK's own classes call the public methods,
 * once {@link JarHooks} has patched them.
 *
 * <p>Each line is written once, and starts with one of this class's letters. A jar is given by its
 * place in the list, from 0.
 */
public final class JarUses {
  /** What is added to the name of the list of jars, to give that of the report. */
  public static final String REPORT = ".used";

  /** A jar follows. Nothing is known of one without this line. */
  public static final char OPENED = 'o';

  /** A jar follows. */
  public static final char LISTED = 'l';

  /** A jar follows. */
  public static final char WHOLE = 'w';

  /** A jar follows, of whose manifest all main attributes were seen. */
  public static final char MANIFEST = 'm';

  /** A jar, a space and the name of a main attribute follow. */
  public static final char ATTRIBUTE = 'a';

  /**
   * The name of an entry follows. Class loaders ask each jar for the same thousands of names, so it
   * stands for all jars.
   */
  public static final char ENTRY = 'e';

  /** The name of a package follows, whose title, version or vendor was asked for. */
  public static final char PACKAGE = 'p';

  /** Something was not seen, so that the report is of no use. */
  public static final char INCOMPLETE = '*';

  private static final List<String> READERS_OF_MANIFEST =
      List.of(
          "java.util.jar.JarFile.getManEntry",
          "java.util.jar.JarFile.getBytes",
          "java.util.jar.JarFile.getManifestFromReference");

  private static final Map<Object, Integer> BY_FILE_KEY = new HashMap<>();
  private static final List<Long> SIZES = new ArrayList<>();

  /** The JDK has one such source for each jar that is open, by whatever path. */
  private static final Map<Object, Integer> BY_SOURCE =
      Collections.synchronizedMap(new WeakHashMap<>());

  private static final Set<String> TOLD = ConcurrentHashMap.newKeySet();

  private static File file = new File("");
  private static OutputStream report = OutputStream.nullOutputStream();
  private static volatile boolean hasBegun;
  private static volatile boolean hasListed;

  private JarUses() {}

  static void prepare(String list) throws IOException {
    for (String jar : Files.readAllLines(Path.of(list))) {
      BasicFileAttributes status = Files.readAttributes(Path.of(jar), BasicFileAttributes.class);
      BY_FILE_KEY.put(status.fileKey(), SIZES.size());
      SIZES.add(status.size());
    }
    file = new File(list + REPORT);
    report = new FileOutputStream(file, true);
  }

  static void begin() {
    hasBegun = true;
  }

  static void giveUp() {
    tell(INCOMPLETE, "");
  }

  public static void opening(BasicFileAttributes status) {
    if (hasBegun && BY_FILE_KEY.containsKey(status.fileKey())) {
      reportNextOpen();
    }
  }

  public static void opened(Object source, BasicFileAttributes status) {
    Integer jar = hasBegun ? BY_FILE_KEY.get(status.fileKey()) : null;
    if (jar != null) {
      BY_SOURCE.put(source, jar);
      tell(OPENED, jar);
    }
  }

  public static void lookingUp(@Nullable Object source, @Nullable String name) {
    if (name != null && BY_SOURCE.containsKey(source)) {
      tellEntry(name);
    }
  }

  public static void listing(@Nullable Object source) {
    Integer jar = BY_SOURCE.get(source);
    if (jar != null) {
      hasListed = true;
      tell(LISTED, jar);
    }
  }

  public static void usingWhole(@Nullable Object source) {
    Integer jar = BY_SOURCE.get(source);
    if (jar != null) {
      tell(WHOLE, jar);
    }
  }

  /** An entry that was not looked up can only come from a listing. It does not know its jar. */
  public static void measuringEntry(@Nullable String name) {
    if (hasListed && name != null) {
      tellEntry(name);
    }
  }

  /** The name is null for a manifest that is not read from a jar. */
  public static void parsingManifest(Attributes attributes, @Nullable String jarName) {
    if (jarName == null || !hasBegun) {
      return;
    }
    try {
      Integer jar =
          BY_FILE_KEY.get(
              Files.readAttributes(Path.of(jarName), BasicFileAttributes.class).fileKey());
      if (jar != null) {
        replaceMap(attributes, new RecordingAttributes(jar));
      }
    } catch (NoSuchFileException e) {
      // The JDK removes a jar that it has downloaded as soon as that is open.
    } catch (IOException | RuntimeException e) {
      giveUp();
    }
  }

  public static void askingPackage(Package asked) {
    tell(PACKAGE, asked.getName());
  }

  /**
   * Asks for the size in the way that {@link #measuring} sees. Class loaders do this for each file
   * that they read.
   */
  public static void measuringFile(@Nullable String path) {
    try {
      if (path != null && !path.endsWith(".class")) {
        measuring(Files.size(Path.of(path)));
      }
    } catch (IOException | RuntimeException e) {
      // The caller will get no size either.
    }
  }

  /** Any file of the same size is taken for the jar, which only makes more count. */
  public static void measuring(long size) {
    for (int jar = 0; jar < SIZES.size(); jar++) {
      if (SIZES.get(jar) == size) {
        tell(WHOLE, jar);
      }
    }
  }

  /** What the JDK itself reads of the manifest is reported by its attributes. */
  private static void tellEntry(String name) {
    if (!name.equalsIgnoreCase(JarFile.MANIFEST_NAME)
        || !READERS_OF_MANIFEST.contains(Caller.of("java.util.zip.Zip"))) {
      tell(ENTRY, name);
    }
  }

  @SuppressWarnings("removal") // A test's security manager must not keep the file.
  static void tell(char kind, Object subject) {
    String line = kind + subject.toString();
    if (!TOLD.add(line)) {
      return;
    }
    try {
      report.write(
          ((line.indexOf('\n') < 0 ? line : String.valueOf(INCOMPLETE)) + "\n").getBytes(UTF_8));
    } catch (IOException e) {
      // Without the file all jars count whole, and deleting it needs no room on the disk.
      java.security.AccessController.doPrivileged((PrivilegedAction<Boolean>) file::delete);
    }
  }

  private static native void reportNextOpen();

  private static native void replaceMap(Attributes attributes, Map<Object, Object> map);
}
