package dev.buildsandbox.core.agent;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.security.PrivilegedAction;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Stands behind the system properties, and writes to a file each name that is looked up, after a
 * '='. A '#' there stands for the names of all, and a '*' for their values too. It has no nested
 * class, since the agent embeds it alone.
 */
final class RecordingProperties extends WatchedProperties {
  private static final String ALL = "*";
  private static final String NAMES = "#";

  private final Set<String> told = ConcurrentHashMap.newKeySet();

  /** Set while a stack trace is taken, whose own code may look a property up. */
  private final ThreadLocal<Boolean> busy = new ThreadLocal<>();

  private final List<String> runner;
  private final File file;
  private final OutputStream lookups;

  private RecordingProperties(
      ConcurrentHashMap<Object, Object> original, List<String> runner, File file)
      throws IOException {
    super(original);
    this.runner = runner;
    this.file = file;
    this.lookups = new FileOutputStream(file, true);
  }

  /**
   * The options are the classes whose uses do not count, with commas, and the file after a colon.
   */
  static ConcurrentHashMap<Object, Object> around(
      ConcurrentHashMap<Object, Object> original, String options) throws IOException {
    int colon = options.indexOf(':');
    return new RecordingProperties(
        original,
        List.of(options.substring(0, colon).split(",", -1)),
        new File(options.substring(colon + 1)));
  }

  @Override
  protected void noteLookup(String name) {
    tell(name.indexOf('\n') < 0 ? "=".concat(name) : ALL);
  }

  @Override
  protected void noteAll() {
    tell(ALL);
  }

  @Override
  protected void noteNames() {
    tell(NAMES);
  }

  /** Two methods of {@code Properties} go through the entries, and hand on only the names. */
  @Override
  protected boolean wantsOnlyNames() {
    if (told.contains(ALL) || busy.get() != null) {
      return false;
    }
    busy.set(true);
    try {
      for (StackTraceElement frame : new Throwable().getStackTrace()) {
        String method = frame.getMethodName();
        if (frame.getClassName().equals("java.util.Properties")
            && (method.equals("stringPropertyNames") || method.equals("propertyNames"))) {
          return true;
        }
        if (!frame.getClassName().equals("java.util.Properties") && !isOwn(frame)) {
          return false;
        }
      }
      return false;
    } finally {
      busy.remove();
    }
  }

  private void tell(String line) {
    if (told.contains(line) || busy.get() != null) {
      return;
    }
    busy.set(true);
    try {
      if (!isForRunner()) {
        write(line);
        told.add(line);
      }
    } finally {
      busy.remove();
    }
  }

  @SuppressWarnings("removal") // A test's security manager must not keep the file.
  private void write(String line) {
    try {
      lookups.write(line.concat("\n").getBytes(UTF_8));
    } catch (IOException e) {
      // Without the file all properties count, and deleting it needs no room on the disk.
      java.security.AccessController.doPrivileged((PrivilegedAction<Boolean>) file::delete);
    }
  }

  private boolean isForRunner() {
    for (StackTraceElement frame : new Throwable().getStackTrace()) {
      String module = frame.getModuleName();
      boolean isPlatform =
          module != null && (module.startsWith("java.") || module.startsWith("jdk."));
      if (!isPlatform && !isOwn(frame)) {
        return runner.contains(frame.getClassName());
      }
    }
    return false;
  }

  private static boolean isOwn(StackTraceElement frame) {
    return frame.getClassName().equals(RecordingProperties.class.getName())
        || frame.getClassName().equals(WatchedProperties.class.getName());
  }
}
