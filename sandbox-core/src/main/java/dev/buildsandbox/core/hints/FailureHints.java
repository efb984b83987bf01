package dev.buildsandbox.core.hints;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.trace.BlindSpot;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Says why a command failed, and what its sandbox had to do with that. */
public final class FailureHints {

  private static final int LAST_LINES = 10;

  private final Resolution resolved;
  private final Settings settings;
  private final RunRecord run;

  public FailureHints(Resolution resolved, Settings settings, RunRecord run) {
    this.resolved = resolved;
    this.settings = settings;
    this.run = run;
  }

  /** The hints are those that its trace gives, which come before any guess. */
  public String explain(List<String> fromTrace) throws IOException {
    String failure = run.exit().failure().orElseThrow();
    if (run.exit().exitCode() == null) {
      return failure;
    }
    List<String> hints = new ArrayList<>(fromTrace);
    if (run.exit()
            .trace()
            .blindSpot()
            .filter(spot -> spot.cause() == BlindSpot.Cause.SETUID)
            .isPresent()
        && !resolved.placement().isEnforced()) {
      hints.add(
          Hint.of(
              run.exit().trace().gap().orElseThrow()
                  + ", because the files of a cached step are observed",
              List.of("<cache>false</cache>")));
    }
    if (run.exit().trace().source() == null && !resolved.placement().isInPlace()) {
      hints.add(
          "Its files were not observed, so it is not known whether it lacked a file that is not among its <inputs>"
              + (resolved.placement().isEnforced() ? ", <network> or a <writable> path." : "."));
    }
    addVariables(hints);
    return failure + (hints.isEmpty() ? "" : " " + String.join("\n", hints)) + endOfOutputFile();
  }

  private void addVariables(List<String> hints) throws IOException {
    HiddenVariables hidden =
        new HiddenVariables(resolved, settings, run.state().byName(Dependency.Section.FILE));
    hints.addAll(hidden.lackingDefaults());
    Set<String> wanted = new LinkedHashSet<>(hidden.ofLibraries());
    wanted.addAll(hidden.namedIn(run.exit().tail()));
    wanted.addAll(hidden.referredTo(run.coverage().missedLookups()));
    wanted.addAll(run.exit().ledger().usage().missedAmong(hidden.all()));
    wanted.addAll(hidden.ofTools());
    if (!wanted.isEmpty()) {
      hints.add("It may need " + Hint.ofHidden(wanted, 5));
    }
  }

  private String endOfOutputFile() {
    Path outputFile = resolved.invocation().outputFile();
    if (outputFile == null || run.exit().tail().isBlank()) {
      return "";
    }
    List<String> lines =
        run.exit()
            .tail()
            .lines()
            .map(line -> line.substring(0, Math.min(line.length(), 500)))
            .toList();
    return "\nThe end of its output for "
        + resolved.layout().nameOf(outputFile)
        + ":"
        + Words.indented(
            lines.subList(Math.max(0, lines.size() - LAST_LINES), lines.size()), LAST_LINES);
  }
}
