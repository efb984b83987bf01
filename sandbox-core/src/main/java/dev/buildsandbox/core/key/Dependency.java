package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Words;
import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One thing that a result was observed to rest on. Every kind reaches the key, the reasons, the
 * cache and the manifest through these methods.
 */
public interface Dependency extends Comparable<Dependency> {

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
   * Reads its present state. Unless it is {@link BeyondFiles}, that must go through {@link
   * World#disk}, or a receipt would hide a change.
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
      case VARIABLE ->
          name.indexOf('=') < 0
              ? new VariableDependency.VariableValue(name)
              : new VariableDependency.RunVariable(name);
      case TOOL -> new ToolDependency.ToolContent(name);
      case PROBE -> new ToolDependency.ToolPresence(name);
      case FILE -> parseFile(name);
    };
  }

  private static Dependency parseFile(String name) {
    return switch (name.startsWith("${") ? name.substring(0, name.indexOf('}') + 1) : "") {
      case MachineDependency.RootPath.KIND -> new MachineDependency.RootPath(name);
      case FileDependency.ProgramSearch.PREFIX -> new FileDependency.ProgramSearch(name);
      case FileDependency.Above.KIND -> new FileDependency.Above(name);
      case FileDependency.Libraries.KIND -> new FileDependency.Libraries(name);
      case FileDependency.Attributes.KIND -> new FileDependency.Attributes(name);
      case VariableDependency.Property.KIND -> new VariableDependency.Property(name);
      case VariableDependency.VariableNames.KIND -> new VariableDependency.VariableNames(name);
      case MachineDependency.Addresses.KIND -> new MachineDependency.Addresses(name);
      case FileDependency.OnClasspath.KIND -> new FileDependency.OnClasspath(name);
      case FileDependency.Presence.KIND -> new FileDependency.Presence(name);
      case FileDependency.Owner.KIND -> new FileDependency.Owner(name);
      case EarlierResult.KIND -> new EarlierResult(name);
      case MachineDependency.Port.KIND -> new MachineDependency.Port(name);
      case MachineDependency.OfMachine.KIND -> new MachineDependency.OfMachine(name);
      default ->
          name.endsWith("/")
              ? new FileDependency.Listing(name)
              : new FileDependency.PathState(name);
    };
  }

  @Override
  default int compareTo(Dependency other) {
    return section() == other.section()
        ? name().compareTo(other.name())
        : section().compareTo(other.section());
  }

  /** One whose state no file's status vouches for, so that a receipt has it read again. */
  interface BeyondFiles extends Dependency {}

  /** One whose state is a {@link State.Value}. */
  interface OfValue extends Dependency {
    @Override
    default State parseState(String text) {
      return State.Value.parse(text);
    }
  }
}
