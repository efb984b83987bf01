package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.files.RelativePaths;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/**
 * What a step without declarations removed without regard to what was there.
 *
 * @param wiped paths that it removed with all below them
 * @param unlinked paths at which it removed or replaced any file or link
 * @param emptied directories from which it removed its own earlier outputs, and that held nothing
 *     else
 * @param swept the names that it removed from those, or such a directory itself if that went too
 */
public record Clearing(
    SortedSet<String> wiped,
    SortedSet<String> unlinked,
    SortedSet<String> emptied,
    SortedSet<String> swept) {
  public static final Clearing NONE =
      new Clearing(new TreeSet<>(), new TreeSet<>(), new TreeSet<>(), new TreeSet<>());

  /** The paths at which a restore removes what it finds. */
  public List<String> paths() {
    List<String> all = new ArrayList<>(wiped);
    all.addAll(unlinked);
    all.addAll(emptied);
    return all;
  }

  public static Clearing parse(RowReader rows) throws IOException {
    Clearing clearing =
        new Clearing(
            rows.each("wiped"), rows.each("unlinked"), rows.each("emptied"), rows.each("swept"));
    for (String name : clearing.paths()) {
      if (!RelativePaths.isSafe(name)) {
        throw new IllegalArgumentException("unsafe path");
      }
    }
    return clearing;
  }

  public void print(RowWriter rows) throws IOException {
    rows.addEach("wiped", wiped);
    rows.addEach("unlinked", unlinked);
    rows.addEach("emptied", emptied);
    rows.addEach("swept", swept);
  }
}
