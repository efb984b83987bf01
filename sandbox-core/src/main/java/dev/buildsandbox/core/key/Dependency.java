package dev.buildsandbox.core.key;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Role;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.files.RelativePaths;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a result was observed to rest on. Every kind reaches the key, the reasons, the
 * cache and the manifest through these methods.
 */
public sealed interface Dependency extends Comparable<Dependency> {

  /** The parts of a key and of a record, in their order. */
  enum Section {
    VARIABLE,
    TOOL,
    PROBE,
    FILE;
    final String tag = Words.label(this);
  }

  default Section section() {
    return Section.FILE;
  }

  /**
   * Its name, as keys, records and manifests spell it. The name may come from another machine, and
   * mean nothing here.
   */
  String name();

  /**
   * Reads its present state. That must go through {@link World#disk}, or a receipt would hide a
   * change.
   */
  State stateIn(World world) throws IOException;

  /** Undoes {@link State#text}. */
  default State parseState(String text) {
    return section() == Section.FILE ? FileState.parse(text) : State.Token.parse(text);
  }

  /** Null if something else tells of that change. */
  @Nullable Reason whenChanged(State before, State after);

  /** All that a change of it means. */
  default List<Reason> reasonsFor(State before, State after) {
    Reason reason = whenChanged(before, after);
    return reason == null ? List.of() : List.of(reason);
  }

  /** Undoes {@link #section} and {@link #name}. */
  static Dependency parse(Section section, String name) {
    return switch (section) {
      case VARIABLE -> name.indexOf('=') < 0 ? new VariableValue(name) : new RunVariable(name);
      case TOOL -> new ToolContent(name);
      case PROBE -> new ToolPresence(name);
      case FILE -> parseFile(name);
    };
  }

  private static Dependency parseFile(String name) {
    return switch (name.startsWith("${") ? name.substring(0, name.indexOf('}') + 1) : "") {
      case RootPath.KIND -> new RootPath(name);
      case ProgramSearch.PREFIX -> new ProgramSearch(name);
      case Above.KIND -> new Above(name);
      case Libraries.KIND -> new Libraries(name);
      case Attributes.KIND -> new Attributes(name);
      case Property.KIND -> new Property(name);
      case VariableNames.KIND -> new VariableNames(name);
      case Addresses.KIND -> new Addresses(name);
      case OnClasspath.KIND -> new OnClasspath(name);
      case Owner.KIND -> new Owner(name);
      case Port.KIND -> new Port(name);
      case OfMachine.KIND -> new OfMachine(name);
      default -> name.endsWith("/") ? new Listing(name) : new PathState(name);
    };
  }

  /** The words that only the later state has. */
  private static List<String> newWords(State before, State after) {
    List<String> added = new ArrayList<>(Words.split(after.isAbsent() ? "" : after.text(), " "));
    added.removeAll(Words.split(before.text(), " "));
    return added;
  }

  @Override
  default int compareTo(Dependency other) {
    return section() == other.section()
        ? name().compareTo(other.name())
        : section().compareTo(other.section());
  }

  /** One whose state is a {@link State.Value}. */
  sealed interface OfValue extends Dependency {
    @Override
    default State parseState(String text) {
      return State.Value.parse(text);
    }
  }

  sealed interface OfVariables extends Dependency {
    @Override
    default Section section() {
      return Section.VARIABLE;
    }
  }

  /**
   * A program or library that the observer of variables saw, or a file that lay among the outputs.
   */
  sealed interface OfTool extends Dependency {

    @Override
    default Reason whenChanged(State before, State after) {
      return new Reason(Reason.Kind.TOOL_CHANGED, name());
    }
  }

  record VariableValue(String name) implements OfVariables {

    @Override
    public State stateIn(World world) {
      Variable variable = world.environment().variables().get(name);
      return variable == null || variable.role() != Role.KEYED
          ? FileState.ABSENT
          : new State.Token(world.keyedValueOf(variable));
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return Reason.Subject.VARIABLE.between(before, after, name);
    }
  }

  /**
   * Which variables are set among some names, of which a star ends the start of a name. Per-run
   * variables have a rule of their own.
   */
  record VariableNames(String name) implements OfValue {
    private static final String KIND = "${variablesSet}";

    public static VariableNames among(SortedSet<String> names) {
      return new VariableNames(KIND + "/" + String.join(" ", names));
    }

    public static VariableNames all() {
      return new VariableNames(KIND + "/*");
    }

    @Override
    public State stateIn(World world) {
      SortedSet<String> set = world.environment().keyedNames();
      SortedSet<String> found = new TreeSet<>();
      for (String wanted : Words.split(name.substring(name.indexOf('/') + 1), " ")) {
        String start = wanted.substring(0, wanted.length() - 1);
        for (String variable : set) {
          if (wanted.endsWith("*") ? variable.startsWith(start) : variable.equals(wanted)) {
            found.add(variable);
          }
        }
      }
      return found.isEmpty() ? FileState.ABSENT : new State.Value(String.join("=", found));
    }

    @Override
    public @Nullable Reason whenChanged(State before, State after) {
      return null;
    }

    @Override
    public List<Reason> reasonsFor(State before, State after) {
      List<Reason> reasons = new ArrayList<>();
      List<String> old = namesIn(before);
      for (String variable : namesIn(after)) {
        if (!old.remove(variable)) {
          reasons.add(new Reason(Reason.Kind.VARIABLE_ADDED, variable));
        }
      }
      old.forEach(variable -> reasons.add(new Reason(Reason.Kind.VARIABLE_REMOVED, variable)));
      return reasons;
    }

    /** No name has an equals sign. */
    private static List<String> namesIn(State state) {
      return Words.split(state instanceof State.Value names ? names.value() : "", "=");
    }
  }

  /** Something about the variables that count only on evidence. No variable has '=' in its name. */
  record RunVariable(String name) implements OfVariables {
    public static RunVariable value(String variable) {
      return new RunVariable(variable + "=");
    }

    public static RunVariable presence(String variable) {
      return new RunVariable(variable + "=?");
    }

    /** Which of them are set whose names start so. */
    public static RunVariable namesStarting(String start) {
      return new RunVariable(start + "=*");
    }

    @Override
    public State stateIn(World world) {
      List<String> found = new ArrayList<>();
      for (Variable variable : world.environment().variables().tailMap(subject()).values()) {
        if (!(name.endsWith("*")
            ? variable.name().startsWith(subject())
            : variable.name().equals(subject()))) {
          break;
        }
        if (variable.role().isKeyedOnEvidence()) {
          found.add(name.endsWith("=") ? world.keyedValueOf(variable) : variable.name());
        }
      }
      return found.isEmpty() ? FileState.ABSENT : new State.Token(String.join(" ", found));
    }

    @Override
    public Reason whenChanged(State before, State after) {
      if (name.endsWith("*")) {
        List<String> added = newWords(before, after);
        return added.isEmpty()
            ? new Reason(Reason.Kind.VARIABLE_REMOVED, subject() + "*")
            : new Reason(Reason.Kind.VARIABLE_ADDED, added.get(0));
      }
      return Reason.Subject.VARIABLE.between(before, after, subject());
    }

    private String subject() {
      return name.substring(0, name.indexOf('='));
    }
  }

  record ToolContent(String name) implements OfTool {
    @Override
    public Section section() {
      return Section.TOOL;
    }

    @Override
    public State stateIn(World world) throws IOException {
      Path file = world.foreignFile(name);
      return file == null ? FileState.ABSENT : State.Token.parse(world.host().digestOf(file));
    }
  }

  /** One of which only the presence mattered, such as an earlier place on the PATH. */
  record ToolPresence(String name) implements OfTool {
    @Override
    public Section section() {
      return Section.PROBE;
    }

    @Override
    public State stateIn(World world) {
      Path file = world.foreignFile(name);
      return file == null
          ? FileState.ABSENT
          : new State.Token(file.toFile().canExecute() ? "program" : "file");
    }
  }

  /**
   * A file's content, a link's target, or that a directory or nothing is at a path with a portable
   * name.
   */
  record PathState(String name) implements Dependency {
    /** Takes a name that is relative to the workspace. */
    public static PathState inWorkspace(String path) {
      return new PathState(path.startsWith("$") ? "./" + path : path);
    }

    public Listing listing() {
      return new Listing(name.isEmpty() ? "./" : name.endsWith("/") ? name : name + "/");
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
  record Listing(String name) implements Dependency {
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
  record Attributes(String name) implements Dependency {
    private static final String KIND = "${attributesOf}";
    private static final String PREFIX = KIND + "/";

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

  /** The user and the group that a file belongs to. */
  record Owner(String name) implements OfValue {
    private static final String KIND = "${ownerOf}";
    private static final String PREFIX = KIND + "/";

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
  record Libraries(String name) implements Dependency {
    private static final String KIND = "${loaderCache}";
    private static final String PREFIX = KIND + "/";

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
  record Above(String name) implements Dependency {
    private static final String KIND = "${above}";
    private static final String PREFIX = KIND + "/";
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
  record ProgramSearch(String name) implements OfValue {
    private static final String PREFIX = "${PATH}";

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

  /** Where one of the {@link RelocatableRoots} lies, which an output holds. */
  record RootPath(String name) implements OfValue {
    private static final String KIND = "${pathOf}";
    private static final String IN_REASONS = "path of the ";
    private static final String PREFIX = KIND + "/";

    public static RootPath of(String root) {
      return new RootPath(PREFIX + root);
    }

    @Override
    public State stateIn(World world) {
      Path path = world.roots().all().get(name.substring(PREFIX.length()));
      return path == null ? FileState.ABSENT : new State.Value(path.toString());
    }

    @Override
    public Reason whenChanged(State before, State after) {
      String root = name.substring(PREFIX.length());
      return new Reason(Reason.Kind.SETTINGS_CHANGED, IN_REASONS + root)
          .worded(RelocatableRoots.whenMoved(root));
    }

    /**
     * Adds the file that holds the path, if the reason is about one and the outline of the earlier
     * result names that file.
     */
    public static Reason withHolder(Reason reason, Map<String, String> outline) {
      String holder =
          reason.kind() == Reason.Kind.SETTINGS_CHANGED
              ? outline.get(reason.name().replace(IN_REASONS, PREFIX))
              : null;
      return holder == null
          ? reason
          : reason.worded(
              RelocatableRoots.whenMoved(reason.name().substring(IN_REASONS.length()), holder));
    }
  }

  /** Whether a port of this machine has a server. One that has none is like an absent file. */
  record Port(String name) implements Dependency {
    private static final String KIND = "${port}";

    public static Port of(int number) {
      return new Port(KIND + "/" + number);
    }

    public static State stateOf(boolean isTaken) {
      return isTaken ? new FileState(FileState.Type.SPECIAL, "") : FileState.ABSENT;
    }

    @Override
    public State stateIn(World world) {
      world.disk().giveUpNotes();
      int number = number().matches("\\d{1,5}") ? Integer.parseInt(number()) : 0;
      return stateOf(number > 0 && number <= 0xffff && world.ports().isTaken(number));
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return new Reason(
          after.isAbsent() ? Reason.Kind.PORT_FREED : Reason.Kind.PORT_TAKEN, number());
    }

    private String number() {
      return name.substring(name.indexOf('/') + 1);
    }
  }

  /** What a host name resolves to. */
  record Addresses(String name) implements OfValue {
    private static final String KIND = "${addressesOf}";
    private static final String HOST = "[\\w.-]{1,253}";

    /** Empty for a text that is no host name. */
    public static Optional<Dependency> of(String host) {
      return host.matches(HOST) ? Optional.of(new Addresses(KIND + "/" + host)) : Optional.empty();
    }

    @Override
    public State stateIn(World world) {
      world.disk().giveUpNotes();
      State answer = host().matches(HOST) ? HostNames.addressesOf(host()) : FileState.ABSENT;
      return !answer.isAbsent() && world.files().rules().ignoreAddressesOf(host())
          ? new State.Value(World.IGNORED)
          : answer;
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return before.isAbsent() || after.isAbsent()
          ? new Reason(Reason.Kind.MACHINE_CHANGED, "whether the name " + host() + " resolves")
          : new Reason(Reason.Kind.ADDRESSES_CHANGED, host());
    }

    private String host() {
      return name.substring(name.indexOf('/') + 1);
    }
  }

  /**
   * Something about an entry of a JVM's class path, which only the rule that has named it
   * understands.
   */
  record OnClasspath(String name) implements Dependency {
    public static final String KIND = "${classpath}";

    @Override
    public State stateIn(World world) throws IOException {
      // No file's status tells which jar is at a position.
      world.disk().giveUpNotes();
      return world.files().rules().stateOf(this, world).orElse(FileState.ABSENT);
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return Reason.Subject.INPUT.between(before, after, name);
    }
  }

  /** A {@link MachineFact}. */
  record OfMachine(String name) implements OfValue {
    private static final String KIND = "${machine}";

    public static OfMachine of(MachineFact fact) {
      return new OfMachine(KIND + "/" + Words.label(fact));
    }

    @Override
    public State stateIn(World world) {
      world.disk().giveUpNotes();
      return fact()
          .<State>map(known -> new State.Value(known.valueIn(world)))
          .orElse(FileState.ABSENT);
    }

    @Override
    public Reason whenChanged(State before, State after) {
      return new Reason(
          Reason.Kind.MACHINE_CHANGED, fact().map(known -> known.wording).orElse(name));
    }

    private Optional<MachineFact> fact() {
      return Stream.of(MachineFact.values()).filter(fact -> of(fact).name.equals(name)).findFirst();
    }
  }

  /** One of the {@link GivenProperties}. */
  record Property(String name) implements OfValue {
    private static final String KIND = "${property}";

    public static Property named(String property) {
      return new Property(KIND + "/" + property);
    }

    /** Names the property by a digest, because its name must not be stored. */
    public static Property withSecretName(String property) {
      return new Property(KIND + "#" + Digest.of(property.getBytes(UTF_8)).hex());
    }

    /** Which of them there are. */
    public static Property names() {
      return new Property(KIND);
    }

    @Override
    public State stateIn(World world) {
      String state =
          name.equals(KIND)
              ? String.join(" ", world.properties().listed())
              : valueIn(world.properties().states());
      if (state == null) {
        return FileState.ABSENT;
      }
      boolean isIgnored =
          name.startsWith(KIND + "/")
              && world.files().rules().ignoreValueOfProperty(name.substring(KIND.length() + 1));
      return new State.Value(isIgnored ? World.IGNORED : state);
    }

    @Override
    public @Nullable Reason whenChanged(State before, State after) {
      if (!name.equals(KIND)) {
        return new Reason(
            Reason.Kind.PROPERTY_CHANGED,
            hasSecretName() ? "***" : name.substring(KIND.length() + 1));
      }
      List<String> added = newWords(before, after);
      return added.isEmpty() ? null : new Reason(Reason.Kind.PROPERTY_CHANGED, added.get(0));
    }

    private boolean hasSecretName() {
      return name.startsWith(KIND + "#");
    }

    private @Nullable String valueIn(Map<String, String> properties) {
      if (!hasSecretName()) {
        return properties.get(name.substring(KIND.length() + 1));
      }
      return properties.keySet().stream()
          .filter(given -> withSecretName(given).name.equals(name))
          .findFirst()
          .map(properties::get)
          .orElse(null);
    }
  }
}
