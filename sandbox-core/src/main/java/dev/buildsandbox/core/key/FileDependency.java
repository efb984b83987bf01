package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.files.RelativePaths;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SortedSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Something in the file system that a result rests on. */
public sealed interface FileDependency extends Dependency {
  /**
   * A file's content, a link's target, or that a directory or nothing is at a path with a portable
   * name.
   */
  record PathState(String name) implements FileDependency {
    /** Takes a name that is relative to the workspace. */
    public static PathState inWorkspace(String path) {
      return new PathState(path.startsWith("$") ? "./" + path : path);
    }

    public Listing listing() {
      return new Listing(name.isEmpty() ? "./" : name.endsWith("/") ? name : name + "/");
    }

    /** Nearly all comparisons are between two of these. */
    @Override
    public int compareTo(Dependency other) {
      return other instanceof PathState path
          ? name.compareTo(path.name)
          : FileDependency.super.compareTo(other);
    }

    @Override
    public State stateIn(World world) {
      return world.files().at(name);
    }

    @Override
    public Reason whenChanged(State before, State after) {
      if (FileStates.isInWorkspace(name)) {
        return Reason.Subject.INPUT.between(before, after, name);
      }
      if (Stream.of(before, after)
          .anyMatch(state -> state instanceof FileState file && file.isTool(name))) {
        return new Reason(Reason.Kind.TOOL_CHANGED, name);
      }
      return Reason.Subject.FILE.between(before, after, name);
    }
  }

  /** The names in a directory. */
  record Listing(String name) implements FileDependency {
    @Override
    public State stateIn(World world) {
      return world.files().listing(name);
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return new Reason(Reason.Kind.LISTING_CHANGED, name);
    }
  }

  /** The extended attributes that users have given a file. */
  record Attributes(String name) implements FileDependency {
    static final String KIND = "${attributesOf}";
    static final String PREFIX = KIND + "/";

    public static Attributes of(String portableName) {
      return new Attributes(PREFIX + portableName);
    }

    @Override
    public State stateIn(World world) {
      return world.files().attributes(name.substring(PREFIX.length()));
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return new Reason(Reason.Kind.FILE_CHANGED, name.substring(PREFIX.length()));
    }
  }

  /** That a file is there, whatever it holds. */
  record Presence(String name) implements FileDependency, OfValue {
    static final String KIND = "${presenceOf}";
    static final String PREFIX = KIND + "/";

    public static Presence of(String portableName) {
      return new Presence(PREFIX + portableName);
    }

    @Override
    public State stateIn(World world) throws IOException {
      return world.files().at(name.substring(PREFIX.length())).isFile()
          ? new State.Value("a file")
          : FileState.ABSENT;
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return new Reason(Reason.Kind.INPUT_REMOVED, name.substring(PREFIX.length()));
    }
  }

  /** The user and the group that a file belongs to. */
  record Owner(String name) implements FileDependency, OfValue {
    static final String KIND = "${ownerOf}";
    static final String PREFIX = KIND + "/";

    public static Owner of(String portableName) {
      return new Owner(PREFIX + portableName);
    }

    @Override
    public State stateIn(World world) {
      return world.files().owner(name.substring(PREFIX.length()));
    }

    @Override
    public @Nullable Reason whenChanged(State before, State after) {
      return after.isAbsent()
          ? null
          : new Reason(
              Reason.Kind.MACHINE_CHANGED, "the owner of " + name.substring(PREFIX.length()));
    }
  }

  /** Where the loader's cache sends the libraries of some names. */
  record Libraries(String name) implements FileDependency {
    static final String KIND = "${loaderCache}";
    static final String PREFIX = KIND + "/";

    public static Libraries of(SortedSet<String> names) {
      return new Libraries(PREFIX + String.join("/", names));
    }

    public static boolean isTheCache(Path path) {
      return path.equals(LoaderCache.FILE);
    }

    @Override
    public State stateIn(World world) throws IOException {
      return world.files().libraries(name.substring(PREFIX.length()));
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return new Reason(Reason.Kind.FILE_CHANGED, LoaderCache.FILE.toString());
    }
  }

  /** What lies at a path that starts above the present checkout. A listing ends in a slash. */
  record Above(String name) implements FileDependency {
    static final String KIND = "${above}";
    static final String PREFIX = KIND + "/";
    private static final String ANY_LEVEL = "*";

    public static Above atLevel(int level, String rest) {
      return new Above(PREFIX + level + "/" + rest);
    }

    /** Stands for what a search finds that goes up from the checkout to the root. */
    public static Above atAnyLevel(String rest) {
      return new Above(PREFIX + ANY_LEVEL + "/" + rest);
    }

    @Override
    public State stateIn(World world) {
      String[] parts = name.split("/", 3);
      List<String> found = new ArrayList<>();
      int level = 1;
      for (Path above = world.layout().workspace().getParent();
          above != null && parts.length == 3;
          above = above.getParent(), level++) {
        String path = RelativePaths.join(above.toString(), parts[2]);
        FileState state =
            parts[1].equals(ANY_LEVEL) || parts[1].equals(Integer.toString(level))
                ? world.files().at(path)
                : FileState.ABSENT;
        if (state.type() != FileState.Type.ABSENT) {
          found.add((name.endsWith("/") ? world.files().listing(path) : state).text());
        }
      }
      return found.isEmpty()
          ? FileState.ABSENT
          : FileState.Type.FILE.with(new Hasher().addEach("found", found).finish());
    }

    @Override
    public Reason whenChanged(State before, State after) {
      String[] parts = name.split("/", 3);
      String way =
          parts.length < 3
              ? ""
              : parts[1].matches("\\d{1,3}") ? "../".repeat(Integer.parseInt(parts[1])) : "../**/";
      Reason reason = Reason.Subject.FILE.between(before, after, way + parts[parts.length - 1]);
      return name.endsWith("/") && reason.kind() == Reason.Kind.FILE_CHANGED
          ? new Reason(Reason.Kind.LISTING_CHANGED, reason.name())
          : reason;
    }
  }

  /** What a {@code PATH} that is passed through leads to; see {@link PathSearches}. */
  record ProgramSearch(String name) implements FileDependency, OfValue {
    static final String PREFIX = "${PATH}";

    /** All of its directories, where single searches cannot be told. */
    public static ProgramSearch whole() {
      return new ProgramSearch(PREFIX);
    }

    /** The first so many places that have the program. */
    static ProgramSearch of(int places, String program) {
      return new ProgramSearch(PREFIX + "/" + places + "/" + program);
    }

    @Override
    public State stateIn(World world) {
      String[] parts = name.split("/", 3);
      return parts.length == 3 && parts[1].matches("\\d{1,9}")
          ? world.searches().find(parts[2], Integer.parseInt(parts[1]))
          : world.searches().all();
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return name.equals(PREFIX)
          ? new Reason(Reason.Kind.VARIABLE_CHANGED, "PATH")
          : new Reason(
              Reason.Kind.TOOL_CHANGED, name.substring(name.lastIndexOf('/') + 1) + " on the PATH");
    }
  }

  /**
   * Something about an entry of a JVM's class path, which only the rule that has named it
   * understands.
   */
  record OnClasspath(String name) implements FileDependency, BeyondFiles {
    public static final String KIND = "${classpath}";

    @Override
    public State stateIn(World world) throws IOException {

      return world.files().rules().stateOf(this, world).orElse(FileState.ABSENT);
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return Reason.Subject.INPUT.between(before, after, name);
    }
  }
}
