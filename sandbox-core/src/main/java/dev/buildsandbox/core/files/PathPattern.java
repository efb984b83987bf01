package dev.buildsandbox.core.files;

import dev.buildsandbox.core.base.SandboxException;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Function;
import org.codehaus.plexus.util.MatchPattern;
import org.jspecify.annotations.Nullable;

/** A file, a directory with all below it, or an Ant glob below a fixed base. */
public final class PathPattern {
  private final String text;
  private final Path base;
  private final @Nullable MatchPattern glob;
  private final boolean anyDepth;

  private PathPattern(String text, Path base, @Nullable String glob) {
    this.text = text;
    this.base = base;
    this.glob = glob == null ? null : MatchPattern.fromString(local(glob));
    this.anyDepth =
        glob != null && (glob.equals("**") || (glob.startsWith("**/") && glob.indexOf('/', 3) < 0));
  }

  public static PathPattern literal(Path path) {
    return new PathPattern(path.toString(), path, null);
  }

  /** The resolver turns the part before the first wildcard into an absolute path. */
  public static PathPattern parse(String typed, Function<String, Path> resolver) {
    String text = typed.strip().replace('\\', '/');
    int from = 0;
    for (int wildcard = wildcardIn(text, 0); wildcard >= 0; wildcard = wildcardIn(text, from)) {
      int slash = text.indexOf('/', wildcard);
      from = slash < 0 ? text.length() : slash;
      // The checkout's own path may hold a wildcard character.
      if (slash >= 0
          && text.startsWith("/")
          && Files.isDirectory(resolver.apply(text.substring(0, slash)))) {
        continue;
      }
      int start = text.lastIndexOf('/', wildcard) + 1;
      String glob = text.substring(start) + (text.endsWith("/") ? "**" : "");
      if (("/" + glob + "/").contains("/../")) {
        throw new SandboxException(
            "the pattern '" + text + "' has '..' after a wildcard. Move the '..' to its start.");
      }
      return new PathPattern(
          text, resolver.apply(text.substring(0, start)), glob.replace("/./", "/"));
    }
    return new PathPattern(text, resolver.apply(text), null);
  }

  public String text() {
    return text;
  }

  public Path base() {
    return base;
  }

  public boolean isLiteral() {
    return glob == null;
  }

  public static boolean anyMatches(List<PathPattern> patterns, Path path) {
    for (PathPattern pattern : patterns) {
      if (pattern.matches(path)) {
        return true;
      }
    }
    return false;
  }

  public boolean matches(Path path) {
    return path.startsWith(base)
        && (glob == null || matchesBelowBase(base.relativize(path).toString()));
  }

  boolean matchesBelowBase(String relative) {
    return glob == null || glob.matchPath(local(relative), true);
  }

  /** Whether only a file's own name matters to it, and not the way to the file. */
  boolean treatsDirectoriesAlike() {
    return glob == null || anyDepth;
  }

  /** Whether it selects everything below its base. */
  public boolean takesAll() {
    return glob == null
        || (anyDepth && (text.endsWith("/*") || text.endsWith("**") || text.endsWith("**/")));
  }

  boolean mayMatchBelow(String relativeDirectory) {
    return glob == null || glob.matchPatternStart(local(relativeDirectory), true);
  }

  private static String local(String path) {
    return path.replace('/', File.separatorChar);
  }

  private static int wildcardIn(String text, int from) {
    for (int i = from; i < text.length(); i++) {
      if (text.charAt(i) == '*' || text.charAt(i) == '?') {
        return i;
      }
    }
    return -1;
  }
}
