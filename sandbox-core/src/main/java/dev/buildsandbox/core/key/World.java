package dev.buildsandbox.core.key;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Variable;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.step.Layout;
import java.io.IOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collection;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** All in which a {@link Dependency} can look up its present state. */
public record World(
    LogicalEnvironment environment,
    HostFiles host,
    FileStates files,
    RelocatableRoots roots,
    PathSearches searches,
    LocalPorts ports,
    GivenProperties properties,
    Map<String, String> earlierResults) {
  /** Stands for a value of which it only counts that there is one. */
  static final String IGNORED = "ignored";

  public ObservedState stateOf(Collection<? extends Dependency> dependencies) throws IOException {
    ObservedState state = ObservedState.empty();
    for (Dependency dependency : dependencies) {
      state.states().put(dependency, dependency.stateIn(this));
    }
    return state;
  }

  public ObservedState stateOf(Dependency.Section section, Collection<String> names)
      throws IOException {
    return stateOf(names.stream().map(name -> Dependency.parse(section, name)).toList());
  }

  public Disk disk() {
    return host.disk();
  }

  public Digest digestOf(Variable variable) {
    return Digest.of(host.layout().portable(variable.value()).bytes());
  }

  /** Null unless a run would find a file there. */
  @Nullable Path foreignFile(String portableName) {
    try {
      Path path = host.layout().fromPortableName(portableName);
      return disk().isFile(path) && !files.hides(portableName) ? path : null;
    } catch (InvalidPathException e) {
      return null;
    }
  }

  public Layout layout() {
    return host.layout();
  }

  /** What stands for the value of a variable in a key. */
  String keyedValueOf(Variable variable) {
    if (files.rules().ignoreValueOfVariable(variable.name())) {
      return IGNORED;
    }
    Optional<String> form = files.rules().keyedFormOf(variable, this);
    return (form.isPresent() ? new Hasher().add("form", form.get()).finish() : digestOf(variable))
        .hex();
  }
}
