package dev.buildsandbox.maven.init;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.maven.project.ConfiguredStep;
import java.util.Optional;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.maven.artifact.versioning.ComparableVersion;

/**
 * Has {@code extensions.xml} load this plugin. It edits the text, since a parser would not write
 * the rest back as it was.
 */
final class ExtensionsFile {
  private static final Pattern COMMENT = Pattern.compile("(?s)<!--.*?-->");
  private static final Pattern EXTENSION =
      Pattern.compile("(?s)<extension[\\s>].*?</extension\\s*>");
  private static final Pattern VERSION = Pattern.compile("<version>\\s*([^<]*?)\\s*</version>");
  private static final Pattern END = Pattern.compile("</extensions\\s*>|(<extensions[^<>]*)/>");
  private static final Pattern INDENTATION = Pattern.compile("(?m)^([ \\t]+)<extension[\\s>]");

  private final UsersFile file;
  private final String version;

  ExtensionsFile(UsersFile file, String version) {
    this.file = file;
    this.version = version;
  }

  /** Returns what it has done, as the rest of a sentence that starts with the file. */
  String amend() {
    if (file.text().isBlank()) {
      file.replace(0, file.text().length(), "<extensions>\n" + entry("  ") + "</extensions>\n");
      return "now loads this plugin into every build";
    }
    Optional<MatchResult> ours = find(ConfiguredStep.ARTIFACT);
    if (ours.isPresent()) {
      return raiseVersionIn(ours.get());
    }
    String text = withoutComments();
    Matcher end = END.matcher(text);
    if (!end.find()) {
      throw new SandboxException(
          "%s has no <extensions> element. Correct or delete that file, and run this goal again. Nothing was changed."
              .formatted(file.path()));
    }
    String entry =
        entry(
            INDENTATION
                .matcher(text)
                .results()
                .findFirst()
                .map(found -> found.group(1))
                .orElse("  "));
    int line = text.lastIndexOf('\n', end.start()) + 1;
    if (end.group(1) != null) {
      file.replace(end.end(1), end.end(), ">\n" + entry + "</extensions>");
    } else if (file.text().substring(line, end.start()).isBlank()) {
      file.replace(line, line, entry);
    } else {
      file.replace(end.start(), end.start(), "\n" + entry);
    }
    return "now loads this plugin too";
  }

  boolean lists(String artifact) {
    return find(artifact).isPresent();
  }

  /** An older release would refuse the settings that it does not know. */
  private String raiseVersionIn(MatchResult extension) {
    Matcher given = VERSION.matcher(withoutComments()).region(extension.start(), extension.end());
    String theirs = given.find() ? requireNonNull(given.group(1)) : "";
    if (!theirs.matches("\\d.*")
        || new ComparableVersion(theirs).compareTo(new ComparableVersion(version)) >= 0) {
      return "loads this plugin already";
    }
    file.replace(given.start(1), given.end(1), version);
    return "now loads version " + version + " of this plugin, in place of " + theirs;
  }

  private Optional<MatchResult> find(String artifact) {
    Pattern named =
        Pattern.compile("<artifactId>\\s*" + Pattern.quote(artifact) + "\\s*</artifactId>");
    return EXTENSION
        .matcher(withoutComments())
        .results()
        .filter(extension -> named.matcher(extension.group()).find())
        .findFirst();
  }

  /** Each character keeps its position. */
  private String withoutComments() {
    return COMMENT
        .matcher(file.text())
        .replaceAll(comment -> comment.group().replaceAll("[^\\n]", " "));
  }

  private String entry(String indentation) {
    return """
        @<extension>
        @@<groupId>%s</groupId>
        @@<artifactId>%s</artifactId>
        @@<version>%s</version>
        @</extension>
        """
        .replace("@", indentation)
        .formatted(ConfiguredStep.GROUP, ConfiguredStep.ARTIFACT, version);
  }
}
