package dev.buildsandbox.maven.surefire;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.fork.Fork;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.maven.rules.JarPositions;
import dev.buildsandbox.maven.rules.TestClasspath;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The files in which Surefire tells a JVM what to do. They have new names each time, and so count
 * by their roles and content.
 *
 * @param firstArgument where the command line starts to name them, after the JVM's options
 * @param provider the tests, the class path and Surefire's own parameters
 */
record BooterFiles(
    Path directory,
    int firstArgument,
    String name,
    SortedMap<String, String> provider,
    SortedMap<String, String> systemProperties,
    Layout layout) {
  static final String OTHER_TEMP_DIR =
      "its <tempDir> may hold other files than Surefire's. Remove that parameter";

  /** They only tell this run of Maven from another. */
  private static final Set<String> PER_RUN =
      Set.of(
          "pluginPid",
          "forkNumber",
          "mainCliOptions",
          "forkNodeConnectionString",
          "runStatisticsFile");

  private static final String TESTS = "tc.";
  private static final String CLASSPATH = "classPathUrl.";
  private static final String ONLY_CLASS = "forkTestSet";
  private static final Pattern MODULE_PATH =
      Pattern.compile("(?m)^(?:--module-path\n|--patch-module\n[^=\n]*=)\"?([^\"\n]*)");

  /**
   * The line ends in one or two files of properties. Since 2.20, their directory and a name for
   * dumps come before them, and earlier releases give their whole paths.
   */
  static Optional<BooterFiles> in(List<String> line, Layout layout) throws IOException {
    // At least the program and its main class come first.
    for (int files = Math.min(2, line.size() - 2); files >= 1; files--) {
      int first = line.size() - files;
      List<String> names = line.subList(first, line.size());
      if (line.get(first - 1).matches(".*-jvmRun\\d+")) {
        return Optional.of(in(Path.of(line.get(first - 2)), first - 2, names, layout));
      }
      if (names.stream().allMatch(name -> name.matches("/.*/surefire[^/]*tmp"))) {
        return Optional.of(in(Directories.parentOf(Path.of(names.get(0))), first, names, layout));
      }
    }
    return Optional.empty();
  }

  private static BooterFiles in(Path typed, int firstArgument, List<String> names, Layout layout)
      throws IOException {
    Path directory = Directories.real(typed);
    if (!Directories.nameOf(directory).startsWith("surefire")
        || layout.holdsModule().test(directory)) {
      throw new SandboxException(OTHER_TEMP_DIR);
    }
    return new BooterFiles(
        directory,
        firstArgument,
        Directories.nameOf(Path.of(names.get(0))),
        read(directory.resolve(names.get(0))),
        names.size() == 2 ? read(directory.resolve(names.get(1))) : new TreeMap<>(),
        layout);
  }

  /**
   * Returns the name of the copy. A JVM that is given it tells by Surefire's pings that Maven is
   * still there, and runs no {@code ps}.
   */
  String copyWithoutMavensId() throws IOException {
    Properties copy = new Properties();
    copy.putAll(provider);
    copy.remove("pluginPid");
    try (OutputStream out = Files.newOutputStream(scratch("copy"))) {
      copy.store(out, null);
    }
    return Directories.nameOf(scratch("copy"));
  }

  /** A file of ours for this JVM. */
  Path scratch(String purpose) {
    return directory.resolve(name + "." + purpose);
  }

  Optional<Path> reportsDirectory() {
    return Optional.ofNullable(provider.get("reportsDirectory"))
        .map(Path::of)
        .map(Directories::real);
  }

  /** The JVM would make it unless the Mojo had, and so depend on which of them was first. */
  void createReportsDirectory() throws IOException {
    if (reportsDirectory().isPresent()) {
      Files.createDirectories(reportsDirectory().get());
    }
  }

  boolean takesTestsFromInput() {
    return "true".equals(provider.get("preferTestsFromInStream"));
  }

  boolean talksThroughPipes() {
    return provider.getOrDefault("forkNodeConnectionString", "pipe://").startsWith("pipe://");
  }

  /** Without reuseForks, each class has a JVM of its own. */
  Optional<String> onlyTestClass() {
    return Optional.ofNullable(provider.get(ONLY_CLASS))
        .filter(typed -> typed.startsWith("java.lang.Class|"))
        .map(typed -> typed.substring(typed.indexOf('|') + 1));
  }

  /** The module path comes last. With one, the JVM's options are in a file. */
  List<Path> classpath(List<String> options) throws IOException {
    List<String> entries = new ArrayList<>(numbered(CLASSPATH));
    entries.addAll(numbered("surefireClassPathUrl."));
    for (String option : options) {
      if (option.startsWith("@") && isOwnFile(option.substring(1))) {
        Matcher path =
            MODULE_PATH.matcher(
                Files.readString(Path.of(option.substring(1)), Charset.defaultCharset()));
        while (path.find()) {
          Words.split(requireNonNull(path.group(1)), ":").stream()
              .filter(entry -> !entries.contains(entry))
              .forEach(entries::add);
        }
      }
    }
    return entries.stream().map(entry -> Directories.real(Path.of(entry))).toList();
  }

  private boolean isOwnFile(String typed) {
    return typed.startsWith("/") && Directories.real(Path.of(typed)).startsWith(directory);
  }

  SortedMap<String, String> keyedSettings() {

    List<String> rest = new ArrayList<>();
    parameters().forEach((key, value) -> Collections.addAll(rest, key, value));
    SortedMap<String, String> settings = new TreeMap<>();
    settings.put(
        TestWork.TESTS, keyedTests(onlyTestClass().isPresent() ? List.of() : numbered(TESTS)));
    settings.put(
        TestWork.CLASSPATH,
        Fork.digestOf(numbered(CLASSPATH).stream().map(this::keyedEntry).toList(), layout)
            .abbreviated());
    settings.put(TestWork.PARAMETERS, Fork.digestOf(rest, layout).abbreviated());
    return settings;
  }

  /** What stands for these test classes in a key. */
  String keyedTests(List<String> tests) {
    // That order is nobody's choice, and differs between machines.
    boolean isOrdered = !provider.getOrDefault("runOrder", "filesystem").equals("filesystem");
    return Fork.digestOf(isOrdered ? tests : tests.stream().sorted().toList(), layout)
        .abbreviated();
  }

  /** The parts of a {@link SetupOutline}, for a JVM with these options. */
  SortedMap<String, String> outline(List<String> options) {
    SortedMap<String, String> parts = new TreeMap<>();
    SetupOutline outline = new SetupOutline(parts);
    options.forEach(option -> outline.addOption(option, layout));
    numbered(CLASSPATH).forEach(entry -> outline.addEntry(keyedEntry(entry), layout));
    parameters().forEach((name, value) -> outline.addParameter(name, value, layout));
    return parts;
  }

  private SortedMap<String, String> parameters() {
    SortedMap<String, String> parameters = new TreeMap<>(provider);
    parameters
        .keySet()
        .removeIf(
            key ->
                key.startsWith(TESTS)
                    || key.startsWith(CLASSPATH)
                    || PER_RUN.contains(key.replaceFirst("\\.?\\d+$", "")));
    return parameters;
  }

  /**
   * An option of the JVM's, with the content of a booter jar or an argument file in place of its
   * name.
   */
  String keyed(String option) throws IOException {
    String typed = option.replaceFirst("^@", "");
    if (!isOwnFile(typed)) {
      return option;
    }
    Path file = Path.of(typed);
    return Fork.digestOf(
            option.startsWith("@") ? Files.readAllLines(file, ISO_8859_1) : manifestOf(file),
            layout)
        .toString();
  }

  /**
   * Reads a booter jar's manifest. Its class path is relative to the jar, and so holds the way from
   * the checkout to the repository.
   */
  private List<String> manifestOf(Path jar) throws IOException {
    try (JarFile archive = new JarFile(jar.toFile())) {
      Attributes main = archive.getManifest().getMainAttributes();
      List<String> parts = new ArrayList<>(List.of(String.valueOf(main.getValue("Main-Class"))));
      for (String entry : main.getValue("Class-Path").split(" ", -1)) {
        parts.add(keyedEntry(Path.of(jar.toUri().resolve(entry)).normalize().toString()));
      }
      return parts;
    }
  }

  /** The rule {@link JarPositions} decides whether the name of a jar of this build counts. */
  private String keyedEntry(String entry) {
    return TestClasspath.isRebuiltJar(Directories.real(Path.of(entry)), layout)
        ? "a jar of this build"
        : entry;
  }

  private List<String> numbered(String prefix) {
    List<String> values = new ArrayList<>();
    while (provider.containsKey(prefix + values.size())) {
      values.add(provider.get(prefix + values.size()));
    }
    return values;
  }

  private static SortedMap<String, String> read(Path file) throws IOException {
    Properties properties = new Properties();
    try (InputStream in = Files.newInputStream(file)) {
      properties.load(in);
    }
    SortedMap<String, String> all = new TreeMap<>();
    properties.stringPropertyNames().forEach(key -> all.put(key, properties.getProperty(key)));
    return all;
  }
}
