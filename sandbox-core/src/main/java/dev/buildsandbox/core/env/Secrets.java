package dev.buildsandbox.core.env;

import dev.buildsandbox.core.base.Reporter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.SortedSet;
import java.util.TreeSet;

/** The values to hide, and the ways to hide them. */
public final class Secrets {
  /** Shorter values occur by chance, and would fail innocent outputs. */
  public static final int MIN_SEARCH_LENGTH = 8;

  static final String MASK = "***";

  /** One value to hide, with a character for each byte. */
  record Needle(String name, String octets) {
    @Override
    public String toString() {
      return name;
    }

    /** Every PEM file has the same first and last line, and so has every library that reads one. */
    boolean isTelling() {
      return octets.length() >= MIN_SEARCH_LENGTH
          && !octets.matches("-----(BEGIN|END) [A-Z0-9 ]+-----");
    }
  }

  private final List<Needle> needles = new ArrayList<>();
  private final SortedSet<String> tooShortToSearch = new TreeSet<>();

  public Secrets(Collection<Variable> variables) {
    for (Variable variable : variables) {
      // A value from a file often ends in a newline that the command drops.
      String octets = variable.value().octets().strip();
      if (!octets.isEmpty() && !variable.value().isPrivateDirectory()) {
        needles.add(new Needle(variable.name(), octets));
        addLines(variable.name(), octets);
        if (octets.length() < MIN_SEARCH_LENGTH) {
          tooShortToSearch.add(variable.name());
        }
      }
    }
  }

  /** Commands indent and prefix lines. One of mere punctuation, such as a brace, tells nothing. */
  private void addLines(String name, String octets) {
    for (String line : octets.lines().map(String::strip).distinct().toList()) {
      if (!line.equals(octets) && !line.matches("[\\p{Punct}\\s]{0,7}")) {
        needles.add(new Needle(name, line));
      }
    }
  }

  public boolean isEmpty() {
    return needles.isEmpty();
  }

  public SortedSet<String> tooShortToSearch() {
    return tooShortToSearch;
  }

  public String mask(String text) {
    return isEmpty() ? text : mask(Value.of(text.replace('\0', ' '))).text();
  }

  public Value mask(Value value) {
    if (isEmpty() || value.isPrivateDirectory()) {
      return value;
    }
    ByteArrayOutputStream masked = new ByteArrayOutputStream();
    try (OutputStream out = masking(masked)) {
      out.write(value.bytes());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return Value.ofBytes(masked.toByteArray());
  }

  /** Closing the stream writes what it held back, and closes the target. */
  public OutputStream masking(OutputStream target) {
    return isEmpty() ? target : new MaskingStream(target, needles);
  }

  public Reporter masking(Reporter target) {
    if (isEmpty()) {
      return target;
    }
    return new Reporter() {
      @Override
      public void tell(Line line) {
        target.tell(new Line(line.kind(), line.isWarning(), line.topic(), mask(line.text())));
      }

      @Override
      public boolean isInteractive() {
        return target.isInteractive();
      }
    };
  }

  /** Makes a search for the secrets that are long enough not to occur by chance. */
  public SecretSearch search() {
    return new SecretSearch(needles.stream().filter(Needle::isTelling).toList());
  }
}
