package dev.buildsandbox.core.base;

import java.util.List;
import java.util.Locale;

/**
 * What differs between operating systems, with the answers for Linux, macOS and their kin. Nothing
 * else asks which one this is.
 */
public sealed class Platform permits WindowsPlatform {
  @SuppressWarnings("ClassInitializationDeadlock") // Only this class creates the other.
  public static final Platform HERE =
      named(System.getProperty("os.name", "").toLowerCase(Locale.ROOT));

  public static final String ARCHITECTURE =
      System.getProperty("os.arch", "").replace("amd64", "x86_64");
  public static final long PID = ProcessHandle.current().pid();

  private final String name;

  Platform(String name) {
    this.name = name;
  }

  private static Platform named(String name) {
    return name.startsWith("windows") ? new WindowsPlatform() : new Platform(name);
  }

  /** The name of the system, as a key has it. */
  public String name() {
    return name;
  }

  /** Whether the native helpers and {@code /proc} can be had. */
  public boolean isLinux() {
    return name.equals("linux");
  }

  /**
   * Whether files have modes, inodes and change times, can be replaced while open, and run by a
   * {@code #!} line.
   */
  public boolean isUnix() {
    return true;
  }

  /** Returns a text of the same length that is equal for all spellings of one path. */
  public String foldPath(String text) {
    return text;
  }

  /** The files that a search for the program tries in each directory, in order. */
  public List<String> programFiles(String program) {
    return List.of(program);
  }

  /** A regex of the variables that the system itself needs, and that say nothing about a result. */
  public String systemVariables() {
    return "";
  }

  /** The variables that name a user's own directories. */
  public List<String> homeVariables() {
    return List.of("HOME");
  }

  /** The system's own directories, as a {@code PATH}. */
  public String systemPath() {
    return "/usr/local/bin:/usr/bin:/bin";
  }

  /** What comes before a script's text, to run it. */
  public List<String> shell() {
    return List.of("/bin/sh", "-c");
  }

  /** The words for a {@link ProcessBuilder}, so that the program gets these as they are. */
  public List<String> commandLine(List<String> words) {
    return words;
  }
}
