package dev.buildsandbox.core.key;

import java.io.IOException;
import java.nio.file.Path;

/**
 * A program or library that the observer of variables saw, or a file that lay among the outputs.
 */
public sealed interface ToolDependency extends Dependency {
  @Override
  default Reason whenChanged(State before, State after) {
    return new Reason(Reason.Kind.TOOL_CHANGED, name());
  }

  record ToolContent(String name) implements ToolDependency {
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
  record ToolPresence(String name) implements ToolDependency {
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
}
