package dev.buildsandbox.core.env;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.BlockStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Replaces secret values, also ones that overlap or arrive in pieces. */
final class MaskingStream extends BlockStream {
  private final OutputStream target;
  private final List<Secrets.Needle> needles;

  /** The end of the text so far, which may turn out to be the start of a secret. */
  private String held = "";

  /** How much of the held text belongs to a secret whose mask is already written. */
  private int covered;

  MaskingStream(OutputStream target, List<Secrets.Needle> needles) {
    this.target = target;
    this.needles = needles;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    String text = held + new String(bytes, offset, length, ISO_8859_1);
    emit(text, startOfUnfinishedSecret(text));
  }

  @Override
  public void close() throws IOException {
    try (target) {
      emit(held, held.length());
    }
  }

  private int startOfUnfinishedSecret(String text) {
    int earliest = text.length();
    for (Secrets.Needle needle : needles) {
      for (int at = Math.max(0, text.length() - needle.octets().length() + 1);
          at < earliest;
          at++) {
        if (text.regionMatches(at, needle.octets(), 0, text.length() - at)) {
          earliest = at;
        }
      }
    }
    return earliest;
  }

  private void emit(String text, int limit) throws IOException {
    SortedMap<Integer, Integer> matches = new TreeMap<>();
    for (Secrets.Needle needle : needles) {
      for (int at = text.indexOf(needle.octets());
          at >= 0 && at < limit;
          at = text.indexOf(needle.octets(), at + 1)) {
        matches.merge(at, at + needle.octets().length(), Math::max);
      }
    }
    StringBuilder out = new StringBuilder();
    int done = covered;
    for (Map.Entry<Integer, Integer> match : matches.entrySet()) {
      if (match.getKey() >= done) {
        out.append(text, done, match.getKey()).append(Secrets.MASK);
      }
      done = Math.max(done, match.getValue());
    }
    if (done < limit) {
      out.append(text, done, limit);
    }
    covered = Math.max(0, done - limit);
    held = text.substring(limit);
    target.write(out.toString().getBytes(ISO_8859_1));
  }
}
