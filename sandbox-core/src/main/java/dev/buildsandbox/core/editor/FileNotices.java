package dev.buildsandbox.core.editor;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.files.Snapshot;
import dev.buildsandbox.core.ownership.Change;
import dev.buildsandbox.core.ownership.OutputScope;
import dev.buildsandbox.core.step.Step;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.SortedSet;
import java.util.TreeSet;

/** Tells the user what became of files that may be theirs: one message for each kind of fate. */
final class FileNotices {

  private static final int MAX_NAMES = 200;
  private static final int MAX_DISCARDED = 20;

  private final Step step;
  private final Reporter reporter;

  FileNotices(Step step, Reporter reporter) {
    this.step = step;
    this.reporter = reporter;
  }

  Reporter reporter() {
    return reporter;
  }

  void tell(List<Change> changes, DisplacedFiles displaced) {
    Map<Change.Note, SortedSet<String>> groups = new EnumMap<>(Change.Note.class);
    for (Change change : changes) {
      if (change.note() != Change.Note.NONE) {
        groups.computeIfAbsent(change.note(), note -> new TreeSet<>()).add(change.path());
      }
    }
    for (Map.Entry<Change.Note, SortedSet<String>> group : groups.entrySet()) {
      tell(group.getKey(), group.getValue(), displaced);
    }
  }

  private void tell(Change.Note note, SortedSet<String> paths, DisplacedFiles displaced) {
    String saved =
        step.layout()
            .nameOf(paths.size() == 1 ? displaced.pathOf(paths.first()) : displaced.directory());
    String place = (paths.size() == 1 ? "saved as " : "saved under ") + saved;
    String first = step.layout().typed(paths.first());
    String earlier = "the earlier content is " + place;
    String message =
        switch (note) {
          case REPLACED ->
              listing("replaced content that this step did not write", paths, place)
                  + adviceFor(paths.first());
          case STRAY ->
              listing(
                      "cleared from an exclusive output what the command did not produce",
                      paths,
                      place)
                  + "\nKeep your own files elsewhere, or move that directory to <outputs>.";
          case REMOVED ->
              listing("the command deleted or renamed what this step did not write", paths, place);
          case UNFINISHED ->
              listing("took away what appeared during a run that was killed", paths, place);
          case INTERRUPTED ->
              listing(
                  "changed or deleted since the start of a run that was killed", paths, earlier);
          case REWRITTEN -> listing("the command rewrote", paths, earlier);
          case RETIRED -> listing("removed what it no longer produces", paths, place);
          case KEPT ->
              listing("kept your version", paths, "it is named as an input")
                  + "\nTo let the command change it, add "
                  + Words.element("output", first);
          case NOT_REMOVED ->
              listing(
                  "did not delete what the command deleted",
                  paths,
                  "edited during the run, or behind a link");
          case LEFT ->
              listing(
                  "left in place what it no longer produces",
                  paths,
                  "it may be yours; delete it if not");
          case ORPHANED ->
              listing("deleted", paths, "the POM no longer has the execution that made it");
          case NONE -> throw new IllegalArgumentException("nothing to tell");
        };
    switch (note) {
      case NOT_REMOVED, LEFT, ORPHANED -> reporter.info(message);
      case REWRITTEN, RETIRED, KEPT -> reporter.notice(message, false);
      default -> reporter.notice(message, true);
    }
  }

  /** A changed input comes first: it is the one that somebody will miss. */
  void tellDiscarded(SortedSet<String> discarded, Snapshot inputs) {
    List<String> changed = new ArrayList<>();
    List<String> written = new ArrayList<>();
    for (String name : discarded) {
      (inputs.find(name) != null ? changed : written).add(name);
    }
    if (!changed.isEmpty()) {
      reporter.info(
          "the command changed %s, which is not among its outputs, so the change was dropped. To keep it, add%s"
              .formatted(Words.some(changed, MAX_DISCARDED), outputLines(changed)));
    }
    if (!written.isEmpty()) {
      reporter.info(
          "the command wrote %s outside its outputs, so that was dropped. To keep it, add%s"
              .formatted(Words.some(written, MAX_DISCARDED), outputLines(written.subList(0, 1))));
    }
  }

  private String outputLines(List<String> names) {
    StringBuilder lines = new StringBuilder();
    for (String name : names.subList(0, Math.min(names.size(), MAX_DISCARDED))) {
      lines.append("\n  ").append(Words.element("output", step.layout().typed(name)));
    }
    return lines.toString();
  }

  private String adviceFor(String path) {
    OutputScope scope = new OutputScope(step);
    if (scope.isOutputItself(path)
        || !scope.declarations().isOutput(path)
        || scope.interestIn(path) == OutputScope.Interest.NAMED) {
      return "\nTo keep your own version, put it back, and have the command write elsewhere.";
    }
    return "\nTo keep your own version, put it back and add "
        + Words.element("input", step.layout().typed(path));
  }

  private static String listing(String what, SortedSet<String> paths, String remark) {
    return paths.size() == 1
        ? what + ": " + paths.first() + " (" + remark + ")"
        : what + ": " + paths.size() + " files (" + remark + ")" + Words.indented(paths, MAX_NAMES);
  }
}
