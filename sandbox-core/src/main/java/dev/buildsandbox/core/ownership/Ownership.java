package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.step.Output;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * What a step has written in one checkout. A path can have two contents while it is being replaced,
 * so that a crash in between loses nothing.
 */
public final class Ownership {
  /**
   * What the step has to do with some content at a path. docs/outputs.md has the same table, with
   * the ways between its rows.
   */
  enum Relation {
    /** The step created the file. */
    OWNS(true, true),
    /** The step made such a file in another checkout, and may still do so. This is never stored. */
    RECOGNISED(true, true),
    /** The step made the file from another step's output. */
    PATCHED(true, false),
    /**
     * The step overwrote, without reading it, a file that may be hand-written, such as a committed
     * copy.
     */
    PRESUMED(false, false),
    /**
     * The step made such a file in another checkout, no longer does, and has left this one to the
     * user.
     */
    LEFT(false, false);

    /** Whether the content came from commands alone, and so may be replaced without a copy. */
    final boolean isGenerated;

    /** Whether the path is the step's output, and so no input of it. */
    final boolean isOutput;

    Relation(boolean isGenerated, boolean isOutput) {
      this.isGenerated = isGenerated;
      this.isOutput = isOutput;
    }
  }

  record Claim(Relation relation, Entry entry) {}

  private final List<Output> outputs;
  private final Map<String, List<Claim>> claims = new LinkedHashMap<>();

  /** The outputs are those that the step declared when it wrote all this. */
  public Ownership(List<Output> outputs) {
    this.outputs = outputs;
  }

  public List<Output> outputs() {
    return outputs;
  }

  public Set<String> paths() {
    return claims.keySet();
  }

  List<Claim> at(String path) {
    return claims.getOrDefault(path, List.of());
  }

  /** Whether the step creates a file or link here, whatever has become of it. */
  public boolean makes(String path) {
    for (Claim claim : at(path)) {
      if (claim.relation.isOutput && !claim.entry.isDirectory()) {
        return true;
      }
    }
    return false;
  }

  public boolean madeDirectory(String path) {
    return has(Relation.OWNS, Entry.directory(path));
  }

  boolean has(Relation relation, Entry content) {
    for (Claim claim : at(content.path())) {
      if (claim.relation == relation && claim.entry.hasContentOf(content)) {
        return true;
      }
    }
    return false;
  }

  /** Whether these bytes came from commands alone. */
  public boolean produced(Entry content) {
    for (Claim claim : at(content.path())) {
      if (claim.relation.isGenerated && claim.entry.hasContentOf(content)) {
        return true;
      }
    }
    return false;
  }

  boolean choseModeOf(String path) {
    for (Claim claim : at(path)) {
      if (claim.entry.mode() != 0) {
        return true;
      }
    }
    return false;
  }

  void add(Relation relation, Entry entry) {
    List<Claim> earlier = at(entry.path());
    if (earlier.isEmpty()) {
      claims.put(entry.path(), List.of(new Claim(relation, entry)));
    } else if (!has(relation, entry)) {
      List<Claim> all = new ArrayList<>(earlier);
      all.add(new Claim(relation, entry));
      claims.put(entry.path(), all);
    }
  }

  void addAll(List<Claim> more) {
    for (Claim claim : more) {
      add(claim.relation, claim.entry);
    }
  }

  public void forget(String path) {
    claims.remove(path);
  }

  /** Both, for the time in which the workspace goes from one to the other. */
  Ownership and(Ownership next) {
    List<Output> declared = new ArrayList<>(outputs);
    declared.addAll(next.outputs);
    Ownership both = new Ownership(declared);
    both.claims.putAll(claims);
    for (List<Claim> more : next.claims.values()) {
      both.addAll(more);
    }
    return both;
  }

  Ownership renamed(UnaryOperator<String> newPath) {
    Ownership renamed =
        new Ownership(
            outputs.stream()
                .map(
                    output ->
                        new Output(
                            newPath.apply(output.path()), output.directory(), output.exclusive()))
                .toList());
    for (List<Claim> all : claims.values()) {
      for (Claim claim : all) {
        renamed.add(claim.relation, claim.entry.at(newPath.apply(claim.entry.path())));
      }
    }
    return renamed;
  }

  boolean agreesWith(Ownership other, String path) {
    List<Claim> ours = at(path);
    List<Claim> theirs = other.at(path);
    boolean agrees = ours.size() == theirs.size();
    for (int i = 0; agrees && i < ours.size(); i++) {
      Claim claim = ours.get(i);
      agrees =
          claim.relation == theirs.get(i).relation
              && claim.entry.hasContentOf(theirs.get(i).entry)
              && claim.entry.mode() == theirs.get(i).entry.mode();
    }
    return agrees;
  }
}
