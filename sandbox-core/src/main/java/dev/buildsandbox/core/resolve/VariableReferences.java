package dev.buildsandbox.core.resolve;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Octets;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.trace.MissedLookups;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the variables that a command's arguments and files refer to. A shell or a bundler looks
 * names up in its own copy of the environment, where the observer cannot see a miss.
 */
public final class VariableReferences {
  private static final int MAX_FILE_BYTES = 16 * 1024 * 1024;
  private static final int SAMPLE_BYTES = 8 * 1024;
  private static final int MAX_NAMES = 100_000;
  private static final int MAX_DESTRUCTURING = 1000;
  private static final Pattern INSTALLED = Pattern.compile("(^|/)(node_modules|site-packages)/");

  /** A reference in a shell, make or PowerShell. */
  private static final Pattern AFTER_DOLLAR =
      Pattern.compile("\\$(?:env:|[{(]{0,2}[#!]?)([A-Za-z_]\\w*+)");

  /** A reference in a batch file, or in a page that vite fills in. */
  private static final Pattern IN_PERCENTS = Pattern.compile("%([A-Za-z_]\\w*+)%");

  /** A reference in JavaScript, Python, Perl, awk, Ruby, Rust, Go, C or Java. */
  private static final Pattern AFTER_ENV =
      Pattern.compile(
          "(?i:env(?:iron)?)(?:\\(\\))?(?:\\.get(?:OrDefault)?|\\.fetch|::var(?:_os)?|!)?(?:\\?\\.)?"
              + "(?:[.\\[({]\\s*+['\"`]([\\w.-]++)|(?:[.\\[({]|(?<=\\.))(\\w++))");

  /** The end of {@code const { A, B } = process.env}. */
  private static final Pattern DESTRUCTURING =
      Pattern.compile("\\}\\s*+=\\s*+(?:process|import\\.meta)\\.env(?![\\w.\\[])");

  private static final Pattern WORD = Pattern.compile("\\w+");

  private final Set<String> names = new ConcurrentSkipListSet<>();

  private VariableReferences() {}

  /** Searches the command line, the workspace's files that it names, and the further files. */
  public static Set<String> in(Resolution resolved, Collection<String> furtherFiles)
      throws IOException {
    Invocation command = resolved.invocation();
    Set<File> files = new LinkedHashSet<>();
    files.add(new File(String.valueOf(resolved.program().path())));
    for (String word : command.arguments()) {
      files.add(
          new File(word).isAbsolute()
              ? new File(word)
              : new File(command.workingDirectory().toFile(), word));
    }
    for (String name : furtherFiles) {
      files.add(new File(resolved.layout().workspace().toFile(), name));
    }
    files.removeIf(
        file -> !file.isFile() || !resolved.layout().isMirrored(file.toPath().normalize()));
    VariableReferences references = new VariableReferences();
    references.search(String.join(" ", command.arguments()));
    Workers.forEach(new ArrayList<>(files), file -> references.search(file.toPath()));
    return references.names;
  }

  /** Where nobody saw which files the command read, it may have read all of its inputs. */
  public static MissedLookups ofUnobserved(Resolution resolved) throws IOException {
    return new MissedLookups(
        new TreeSet<>(),
        checksums(
            resolved, resolved.inputs().staged().entries().stream().map(Entry::path).toList()));
  }

  /** Installed packages are left out: they name many variables that mean nothing to the project. */
  public static String checksums(Resolution resolved, Collection<String> read) throws IOException {
    Base base =
        requireNonNullElse(resolved.step().environment().base(), resolved.setup().defaultBase());
    if (base == Base.INHERIT) {
      return "";
    }
    List<String> own = read.stream().filter(name -> !INSTALLED.matcher(name).find()).toList();
    // Names in capitals are sorted first, so they are the last to be cut off.
    return String.join(
        " ", in(resolved, own).stream().limit(MAX_NAMES).map(MissedLookups::checksumOf).toList());
  }

  private void search(Path file) {
    try {
      String start = Octets.startOf(file, SAMPLE_BYTES);
      if (start.indexOf('\0') < 0) {
        search(start.length() < SAMPLE_BYTES ? start : Octets.startOf(file, MAX_FILE_BYTES));
      }
    } catch (IOException e) {
      /* It is only a source of guesses. */
    }
  }

  private void search(String text) {
    searchAt(text, "$", AFTER_DOLLAR);
    searchAt(text, "%", IN_PERCENTS);
    for (String anchor : List.of("env", "Env", "ENV")) {
      searchAt(text, anchor, AFTER_ENV);
    }
    if (text.contains(".env")) {
      for (Matcher end = DESTRUCTURING.matcher(text); end.find(); ) {
        String before = text.substring(Math.max(0, end.start() - MAX_DESTRUCTURING), end.start());
        for (Matcher word = WORD.matcher(before.substring(before.lastIndexOf('{') + 1));
            word.find(); ) {
          names.add(word.group());
        }
      }
    }
  }

  /** Looking for the anchor first is much quicker than trying the pattern everywhere. */
  private void searchAt(String text, String anchor, Pattern pattern) {
    Matcher reference = pattern.matcher(text);
    for (int at = text.indexOf(anchor); at >= 0; at = text.indexOf(anchor, at + 1)) {
      if (reference.region(at, text.length()).lookingAt()) {
        names.add(reference.group(reference.start(1) >= 0 ? 1 : 2));
      }
    }
  }
}
