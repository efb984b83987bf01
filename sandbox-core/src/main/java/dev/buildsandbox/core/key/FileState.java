package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.files.Entry;
import org.jspecify.annotations.Nullable;

/**
 * What counts of a path that a command used. Keys and records hold it as text.
 *
 * @param value the digest of a file or a listing, or a link's target
 * @param mode permissions that count and are not those of the umask; else 0
 */
public record FileState(Type type, String value, int mode) implements State {
  private static final String MODE = " mode ";

  public static final FileState ABSENT = new FileState(Type.ABSENT, "");

  /** A program is a file that is executable. */
  public enum Type {
    FILE,
    PROGRAM,
    LINK,
    DIRECTORY,
    LISTING,
    SPECIAL,
    UNREADABLE,
    ABSENT;
    private final String label = Words.label(this);

    public String label() {
      return label;
    }

    public FileState with(Digest content) {
      return new FileState(this, content.toString());
    }
  }

  public FileState(Type type, String value) {
    this(type, value, 0);
  }

  public static FileState parse(String text) {
    for (Type type : Type.values()) {
      if (text.startsWith(type.label)) {
        int end = type == Type.LINK || !text.contains(MODE) ? text.length() : text.indexOf(MODE);
        return new FileState(
            type,
            text.substring(Math.min(end, type.label.length() + 1), end),
            end == text.length() ? 0 : Integer.parseInt(text.substring(end + MODE.length()), 8));
      }
    }
    throw new IllegalArgumentException("'" + text + "' is not the state of a file");
  }

  public static FileState of(Entry entry) {
    return switch (entry.kind()) {
      case FILE ->
          new FileState(
              entry.executable() ? Type.PROGRAM : Type.FILE,
              entry.digest().toString(),
              entry.mode());
      case LINK -> new FileState(Type.LINK, entry.link());
      case DIRECTORY -> new FileState(Type.DIRECTORY, "", entry.mode());
    };
  }

  @Override
  public boolean isAbsent() {
    return type == Type.ABSENT;
  }

  @Override
  public boolean sameAs(@Nullable State other) {
    return (other instanceof FileState file && type != Type.LINK)
        ? type == file.type && mode == file.mode && value.equals(file.value)
        : State.super.sameAs(other);
  }

  @Override
  public String text() {
    String text = value.isEmpty() ? type.label : type.label + " " + value;
    return mode == 0 ? text : text + MODE + Integer.toOctalString(mode);
  }

  public boolean isFile() {
    return type == Type.FILE || type == Type.PROGRAM;
  }

  /** Whether a host file of this name is a program or a library. */
  public boolean isTool(String name) {
    return type == Type.PROGRAM
        || (type == Type.FILE && (name.endsWith(".so") || name.contains(".so.")));
  }
}
