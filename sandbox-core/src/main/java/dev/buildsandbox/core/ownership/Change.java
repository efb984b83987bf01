package dev.buildsandbox.core.ownership;

import dev.buildsandbox.core.files.Entry;

/**
 * One step that brings the workspace in line.
 *
 * @param entry the new content if the step writes, and otherwise what is at the path
 */
public record Change(Kind kind, Entry entry, Note note) {
  /** What is done. */
  public enum Kind {
    /** Creates or replaces a file or link, or creates a directory or sets its mode. */
    WRITE,
    /** Replaces an input, which keeps the permissions that its owner gave it. */
    WRITE_BACK,
    DELETE,
    /** Moves a file to the displaced ones. */
    DISPLACE,
    /** Copies a file to the displaced ones, and leaves it to be replaced in one step. */
    COPY_ASIDE,
    /** Returns a displaced file to its place. */
    PUT_BACK,
    /** Deletes a displaced copy that has turned out to be needless. */
    DROP_COPY,
    /** Deletes a directory if it is empty. */
    PRUNE,
    /** Puts an entry in the place of whatever is there, without a copy, as a plain run would. */
    OVERWRITE,
    /** Adds the content of an entry to the end of a file, which it creates if need be. */
    APPEND,
    /** Deletes a file or an empty directory without a copy, as a plain run would. */
    DISCARD,
    /** Gives a directory the permissions of the entry. */
    SET_MODE,
    /** Does nothing but give its note. */
    TELL
  }

  /** What the user is told of it. FileNotices has the words. */
  public enum Note {
    NONE,
    REPLACED,
    REWRITTEN,
    REMOVED,
    STRAY,
    RETIRED,
    UNFINISHED,
    INTERRUPTED,
    KEPT,
    NOT_REMOVED,
    LEFT,
    ORPHANED
  }

  public Change(Kind kind, Entry entry) {
    this(kind, entry, Note.NONE);
  }

  public String path() {
    return entry.path();
  }

  /** Whether it takes away what is at the path. */
  public boolean removes() {
    return kind == Kind.DELETE || kind == Kind.DISPLACE;
  }

  public boolean writes() {
    return kind == Kind.WRITE || kind == Kind.WRITE_BACK;
  }
}
