package dev.buildsandbox.core.key;

import org.jspecify.annotations.Nullable;

/**
 * What a {@link Dependency} is at one time. Two states are equal only while the thing is the same.
 */
public sealed interface State permits FileState, State.Value, State.Token {
  /** The state as keys and stored rows spell it. */
  String text();

  /** Whether the thing is not there or not set, whatever its kind. */
  default boolean isAbsent() {
    return false;
  }

  default boolean sameAs(@Nullable State other) {
    return other != null && text().equals(other.text());
  }

  /** A value that is no file, such as a property or the number of processors. */
  record Value(String value) implements State {
    static State parse(String text) {
      FileState stored = FileState.parse(text);
      return stored.isAbsent() ? stored : new Value(stored.value());
    }

    /** Released keys and manifests spell it as they do a link. */
    @Override
    public String text() {
      return new FileState(FileState.Type.LINK, value).text();
    }
  }

  /** A digest or a few names, which are only ever compared. */
  record Token(String text) implements State {
    public static State parse(String text) {
      return text.equals(FileState.ABSENT.text()) ? FileState.ABSENT : new Token(text);
    }
  }
}
