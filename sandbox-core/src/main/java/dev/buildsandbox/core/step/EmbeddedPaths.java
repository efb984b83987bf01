package dev.buildsandbox.core.step;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.env.Value;
import java.io.File;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Finds a directory's path inside text such as {@code -I/app/include}, but not {@code src/app}. */
public final class EmbeddedPaths {
  private static final String SEPARATORS = " \t\r\n=:;,'\"`()[]{}<>|&@";

  private EmbeddedPaths() {}

  /**
   * Replaces each of the paths in the text. Where one path lies inside another, the longer is
   * replaced.
   */
  public static String replace(String text, Map<String, String> replacements) {
    StringBuilder result = new StringBuilder();
    String folded = Platform.HERE.foldPath(text);
    int done = 0;
    while (true) {
      int first = -1;
      String found = "";
      for (String path : replacements.keySet()) {
        int at = find(folded, Platform.HERE.foldPath(path), done);
        if (at >= 0
            && (first < 0 || at < first || (at == first && path.length() > found.length()))) {
          first = at;
          found = path;
        }
      }
      if (first < 0) {
        return done == 0 ? text : result.append(text, done, text.length()).toString();
      }
      String replacement = requireNonNull(replacements.get(found));
      boolean hasOtherSlashes =
          found.indexOf('\\') >= 0
              && found.indexOf('/') < 0
              && text.substring(first, first + found.length()).indexOf('\\') < 0;
      result
          .append(text, done, first)
          .append(hasOtherSlashes ? replacement.replace('\\', '/') : replacement);
      done = first + found.length();
    }
  }

  /**
   * Spells out where a path such as {@code /app/../proto} leads, since it would not lead there from
   * a sandbox.
   */
  static String resolveWaysOut(String octets, Path root) {
    String top = Value.of(root.toString()).octets();
    StringBuilder text = new StringBuilder(octets);
    for (int at = find(octets, top, 0); at >= 0; at = find(text.toString(), top, at + 1)) {
      int end = endOfPath(text, at + top.length());
      int up = (text.substring(at, end) + "/").lastIndexOf("/../");
      Path reached =
          up < top.length()
              ? root
              : Path.of(new Value(text.substring(at, at + up + 3)).text()).normalize();
      if (!reached.startsWith(root)) {
        text.replace(at, at + up + 3, Value.of(reached.toString()).octets());
      }
    }
    return text.toString();
  }

  /**
   * Spells the directory's own path where the text reaches it through a link, as /tmp reaches
   * /private/tmp.
   */
  static String resolveLinksInto(String text, Path root, Path elsewhere) {
    StringBuilder result = new StringBuilder(text);
    for (int at = result.indexOf("/"); at >= 0; at = result.indexOf("/", at + 1)) {
      boolean isCandidate =
          startsPath(result.toString(), at)
              && result.indexOf(root.toString(), at) != at
              && result.indexOf(elsewhere.toString(), at) != at;
      for (int end = at + 2; isCandidate && end <= result.length(); end++) {
        boolean endsName = end == result.length() || result.charAt(end) == '/';
        if (endsName || SEPARATORS.indexOf(result.charAt(end)) >= 0) {
          File prefix = new File(result.substring(at, end));
          if (prefix.isDirectory() && Directories.real(prefix.toPath()).equals(root)) {
            result.replace(at, end, root.toString());
            isCandidate = false;
          }
          isCandidate &= !endsName || prefix.isDirectory();
        }
      }
    }
    return result.toString();
  }

  /** Each path in the text that is the directory's or lies below it. */
  public static List<String> startingWith(String text, String directory) {
    List<String> paths = new ArrayList<>();
    for (int at = find(text, directory, 0); at >= 0; at = find(text, directory, at + 1)) {
      paths.add(text.substring(at, endOfPath(text, at + directory.length())));
    }
    return paths;
  }

  private static int find(String text, String path, int from) {
    for (int at = text.indexOf(path, from); at >= 0; at = text.indexOf(path, at + 1)) {
      int end = at + path.length();
      if ((end == text.length() || (SEPARATORS + "/\\").indexOf(text.charAt(end)) >= 0)
          && startsPath(text, at)) {
        return at;
      }
    }
    return -1;
  }

  private static boolean startsPath(String text, int at) {
    int start = at;
    while (start > 0 && SEPARATORS.indexOf(text.charAt(start - 1)) < 0) {
      start--;
    }
    String before = text.substring(start, at);
    return before.isEmpty()
        || before.equals("//")
        || (before.startsWith("-") && before.indexOf('/') < 0 && !before.endsWith("."));
  }

  private static int endOfPath(CharSequence text, int from) {
    int end = from;
    while (end < text.length() && SEPARATORS.indexOf(text.charAt(end)) < 0) {
      end++;
    }
    return end;
  }
}
