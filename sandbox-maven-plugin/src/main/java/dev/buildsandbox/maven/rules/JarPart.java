package dev.buildsandbox.maven.rules;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.key.Dependency;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.step.Layout;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.jar.JarFile;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Something about a jar of the same build that tests depend on.
 *
 * @param position the jar's place on the class path, from 1
 * @param subject the name of the entry, directory or attribute; else empty
 */
public record JarPart(int position, Kind kind, String subject) {
  private static final Pattern NAME =
      Pattern.compile(
          "(?s)" + Pattern.quote(FileDependency.OnClasspath.KIND) + "/(\\d{1,9})!(\\w*)/?(.*)");

  enum Kind {
    /** An entry's content or its absence, with those of its versions for later releases of Java. */
    ENTRY(""),
    /** Whether there is any entry in a directory. */
    DIRECTORY("below"),
    /** The names of all entries. */
    NAMES("names"),
    /**
     * The names of the classes in one package. The subject is its directory, with a slash at its
     * end.
     */
    PACKAGE("package"),
    /** The names of the files that are no classes. */
    RESOURCES("resources"),
    /** A main attribute of the manifest. */
    ATTRIBUTE("attribute"),
    /** What the JVM acts on in every jar that it opens. */
    BASICS("basics"),
    /** The jar's own name and directory. */
    PLACE("place");

    private final String tag;

    Kind(String tag) {
      this.tag = tag;
    }
  }

  JarPart(int position, Kind kind) {
    this(position, kind, "");
  }

  /** Undoes {@link #toDependency}. Empty for any other name. */
  static Optional<JarPart> parse(String name) {
    Matcher parts = NAME.matcher(name);
    return !parts.matches()
        ? Optional.empty()
        : Stream.of(Kind.values())
            .filter(kind -> kind.tag.equals(parts.group(2)))
            .findFirst()
            .map(
                kind ->
                    new JarPart(
                        Integer.parseInt(requireNonNull(parts.group(1))),
                        kind,
                        requireNonNull(parts.group(3))));
  }

  Dependency toDependency() {
    return new FileDependency.OnClasspath(
        FileDependency.OnClasspath.KIND
            + "/"
            + position
            + "!"
            + kind.tag
            + (subject.isEmpty() ? "" : "/" + subject));
  }

  /** Gives a reason about such a part the name of the jar that is at its position now. */
  public static Reason withNameOfJar(Reason reason, List<Path> classpath, Layout layout) {
    return parse(reason.name())
        .flatMap(
            part ->
                new TestClasspath(classpath, layout)
                    .at(part.position)
                    .map(jar -> part.explain(reason.kind(), layout.portableName(jar))))
        .orElse(reason);
  }

  private Reason explain(Reason.Kind change, String jar) {
    return switch (kind) {
      case ENTRY -> new Reason(change, jar + "!/" + subject);
      case DIRECTORY -> new Reason(change, jar + "!/" + subject + "/");
      case PACKAGE -> new Reason(Reason.Kind.LISTING_CHANGED, jar + "!/" + subject);
      case NAMES, RESOURCES -> new Reason(Reason.Kind.LISTING_CHANGED, jar);
      case ATTRIBUTE -> new Reason(change, jar + "!/" + JarFile.MANIFEST_NAME + "#" + subject);
      case BASICS -> new Reason(change, jar);
      case PLACE ->
          new Reason(Reason.Kind.SETTINGS_CHANGED, "path of " + jar)
              .worded(
                  "the jar " + jar + " had another name or place, and the result depends on that");
    };
  }
}
