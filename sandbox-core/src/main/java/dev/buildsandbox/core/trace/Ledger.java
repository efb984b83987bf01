package dev.buildsandbox.core.trace;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.env.SearchPath;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * The observer's account of a run. Paths are as the command saw them.
 *
 * @param loaded the programs, scripts and shared libraries
 * @param passedOver the places on a {@code PATH} that came before that of a program
 */
public record Ledger(
    VariableUsage usage, Set<Path> loaded, Set<Path> passedOver, List<Question> questions) {
  /** A look-up of one variable, set or not, and the program or script that made it. */
  public record Question(String variable, String asker) {}

  /** In the order of enum gap in ledger.h, from 1. */
  private static final List<String> GAPS =
      List.of(
          "there was more to record than the ledger holds",
          "a program's C library or another preloaded library ran before the observer",
          "the kernel would not show a process its own page map",
          "a process was started without the C library's fork",
          "the values could not be locked in memory; raise ulimit -l");

  public static Ledger unobserved(String why) {
    return new Ledger(VariableUsage.unobserved(why), Set.of(), Set.of(), List.of());
  }

  /** The directory must be the one in which the command started. */
  public static Ledger of(LauncherReport report, Set<String> visible, Path directory) {
    SortedSet<String> unread = new TreeSet<>(report.subjects('u'));
    SortedSet<String> read = new TreeSet<>(visible);
    read.removeAll(unread);
    Set<Path> loaded = new HashSet<>();
    Set<Path> passedOver = new HashSet<>();
    Optional<String> gap = gapIn(report);
    try {
      for (String library : report.subjects('l')) {
        loaded.add(tidy(library));
      }
      for (LauncherReport.Note note : report.all('p')) {
        Path program = tidy(note.what());
        loaded.add(program);
        List<Path> searched = SearchPath.directories(note.detail(), directory);

        for (Path place : searched.subList(0, Math.max(0, searched.indexOf(program.getParent())))) {
          passedOver.add(place.resolve(Directories.nameOf(program)));
        }
      }
    } catch (InvalidPathException e) {
      gap = Optional.of("a tool's path cannot be represented in this locale");
    }
    return new Ledger(
        new VariableUsage(
            read,
            unread,
            new TreeSet<>(report.subjects('m')),
            gap,
            gap.isEmpty() && unread.isEmpty() && report.number('A') > 1
                ? RowReader.unlessEmpty(report.all('A').get(0).what())
                : Optional.empty()),
        loaded,
        passedOver,
        questions(report));
  }

  private static List<Question> questions(LauncherReport report) {
    List<Question> questions = new ArrayList<>();
    for (char tag : new char[] {'a', 'm'}) {
      for (LauncherReport.Note note : report.all(tag)) {
        questions.add(new Question(note.what(), note.detail()));
      }
    }
    return questions;
  }

  private static Optional<String> gapIn(LauncherReport report) {
    long gap = report.number('G');
    if (gap < 0 || gap > GAPS.size()) {
      return Optional.of("the observer could not be set up");
    }
    if (gap > 0 || report.number('P') == 0) {
      return gap == 0 ? Optional.empty() : Optional.of(GAPS.get((int) gap - 1));
    }
    SortedSet<String> opaque = new TreeSet<>(report.subjects('o'));
    return Optional.of(
        opaque.isEmpty()
            ? "a process was killed, or started or ended without the C library"
            : opaque.first().substring(opaque.first().lastIndexOf('/') + 1)
                + " is static, setuid or foreign, and cannot load the observer");
  }

  /** Dropping a {@code ..} after a link would name another file. */
  private static Path tidy(String text) {
    Path path = Path.of(text);
    Path normal = path.normalize();
    return !text.contains("/../")
            || !Files.exists(path)
            || Directories.real(path).equals(Directories.real(normal))
        ? normal
        : Directories.real(path);
  }
}
