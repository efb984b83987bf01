package dev.buildsandbox.maven.rules;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Leaves out what differs between two clones of one commit, unless a Mojo reads the history.
 * Formatters read git's settings for line ends, and scanners walk through its directory.
 */
public final class GitFiles implements KeyRule {
  /** A CI service writes the token of each job there. */
  private static final Pattern ABOUT_SERVERS =
      Pattern.compile("(?i)\\s*\\[(remote|branch|http|credential|url|user|gc)\\b[^\\]]*]\\s*");

  /** GitHub's checkout action puts the token into a file of its own, with a new name each time. */
  private static final Pattern INCLUDED_TOKEN =
      Pattern.compile(
          "(?m)^\\[includeIf \"[^\"]*\"]\\R\\s*path = \\S*/git-credentials-[\\w-]+\\.config\\R(?=\\[|\\z)");

  private final Path directory;

  GitFiles(Layout layout) {
    this.directory = layout.workspace().resolve(".git");
  }

  @Override
  public String name() {
    return "git-files";
  }

  @Override
  public String unsoundIf() {
    return "A Mojo uses the address of a remote repository, the branch that another one follows, or the user's name from `.git/config`.";
  }

  @Override
  public Optional<Digest> digestOf(String name, Path path, FileStatus status, DigestIndex index)
      throws IOException {
    return isConfig(path)
        ? Optional.of(
            index.derived(
                "git-config:" + name,
                status,
                () -> new Hasher().addEach("line", linesThatCount(path)).finish()))
        : Optional.empty();
  }

  @Override
  public boolean excusesPathIn(String name, Path file) {
    try {
      return isConfig(file) && linesThatCount(file).stream().noneMatch(line -> line.contains("/"));
    } catch (IOException e) {
      return false;
    }
  }

  /** A walk opens nothing there but the lists of what to ignore. */
  @Override
  public Optional<FileTrace> filter(FileTrace trace) throws IOException {
    List<PathAccess> inside = new ArrayList<>();
    trace.forEach(
        access -> {
          if (isBelow(access)) {
            inside.add(access);
          }
        });
    boolean onlyWalks =
        inside.stream()
            .noneMatch(
                access ->
                    access.mayHaveChanged()
                        || (access.wasRead()
                            && !access.path().startsWith(directory.resolve("info"))));
    return inside.isEmpty() || !onlyWalks
        ? Optional.empty()
        : Optional.of(
            trace.filtered(
                access ->
                    (isBelow(access) && !access.path().startsWith(directory.resolve("info")))
                            || (access.path().equals(directory) && access.wasListed())
                        ? null
                        : access));
  }

  private boolean isBelow(PathAccess access) {
    return access.path().startsWith(directory) && !access.path().equals(directory);
  }

  private boolean isConfig(Path path) {
    return path.equals(directory.resolve("config"));
  }

  private static List<String> linesThatCount(Path config) throws IOException {
    List<String> lines = new ArrayList<>();
    boolean counts = true;
    String text = INCLUDED_TOKEN.matcher(Files.readString(config, ISO_8859_1)).replaceAll("");
    for (String line : text.lines().toList()) {
      if (line.strip().startsWith("[")) {
        counts = !ABOUT_SERVERS.matcher(line).matches();
      }
      if (counts) {
        lines.add(line);
      }
    }
    return lines;
  }
}
