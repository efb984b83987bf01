package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.action.Action;
import dev.buildsandbox.core.digest.Digest;
import dev.buildsandbox.core.observe.Usage;
import dev.buildsandbox.core.storage.RowReader;
import dev.buildsandbox.core.storage.RowWriter;
import dev.buildsandbox.core.tree.Entry;
import dev.buildsandbox.core.tree.RelativePaths;
import java.io.IOException;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;

/**
 * What a successful run left, apart from the content of its files.
 *
 * @param isolation the level that it ran at, as the manifest gives it
 * @param log its output for replay; a file entry without a path
 */
public record Result(
    int exitCode,
    long durationMillis,
    String isolation,
    Entry log,
    Usage usage,
    List<Entry> outputs,
    SortedSet<String> discarded) {
  public static Entry logEntry(Digest digest, long size) {
    return new Entry("", Entry.Kind.FILE, digest, size, false, false, "");
  }

  /** Whether the two are records of one run. */
  public boolean isLike(Result other) {
    boolean alike =
        durationMillis == other.durationMillis
            && isolation.equals(other.isolation)
            && log.sameAs(other.log)
            && outputs.size() == other.outputs.size();
    for (int i = 0; alike && i < outputs.size(); i++) {
      alike =
          outputs.get(i).path().equals(other.outputs.get(i).path())
              && outputs.get(i).sameAs(other.outputs.get(i));
    }
    return alike;
  }

  /** The size of each distinct content that it names. Empty content needs no blob. */
  public Map<Digest, Long> blobs() {
    Map<Digest, Long> blobs = new HashMap<>();
    for (Entry output : outputs) {
      if (output.isFile() && output.size() > 0) {
        blobs.put(output.digest(), output.size());
      }
    }
    if (log.size() > 0) {
      blobs.put(log.digest(), log.size());
    }
    return blobs;
  }

  /** Whether the action could have produced every one of these. */
  public static boolean stayWithin(List<Entry> outputs, Action action) {
    for (Entry output : outputs) {
      if (action.declarations().outputHolding(output.path()) == null
          || action.layout().isReserved(output.path())) {
        return false;
      }
    }
    return true;
  }

  /** Whether no path leads out of the workspace, or through another entry. */
  public static boolean areSafe(List<Entry> outputs) {
    Set<String> paths = new HashSet<>();
    Set<String> parents = new HashSet<>();
    for (Entry output : outputs) {
      if (!RelativePaths.isSafe(output.path())
          || !paths.add(output.path())
          || output.size() < 0
          || (output.kind() == Entry.Kind.LINK
              && (output.link().isEmpty() || output.link().indexOf('\0') >= 0))) {
        return false;
      }
      RelativePaths.addWithAncestors(RelativePaths.parentOf(output.path()), parents);
    }
    return Collections.disjoint(paths, parents);
  }

  public static Result parse(RowReader rows) throws IOException {
    Result result =
        new Result(
            Integer.parseInt(rows.expect("exit")),
            Long.parseLong(rows.expect("millis")),
            rows.expect("isolation"),
            logEntry(new Digest(rows.expect("log")), rows.number(2)),
            Usage.parse(rows),
            Entry.parseAll(rows, "output"),
            rows.each("discarded"));
    if (!areSafe(result.outputs())) {
      throw new IllegalArgumentException("unsafe path");
    }
    return result;
  }

  public void print(RowWriter rows) throws IOException {
    rows.add("exit", Integer.toString(exitCode));
    rows.add("millis", Long.toString(durationMillis));
    rows.add("isolation", isolation);
    rows.add("log", log.digest().hex(), Long.toString(log.size()));
    usage.print(rows);
    for (Entry output : outputs) {
      output.print(rows, "output");
    }
    rows.addEach("discarded", discarded);
  }
}
