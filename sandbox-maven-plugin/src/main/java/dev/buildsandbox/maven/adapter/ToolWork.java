package dev.buildsandbox.maven.adapter;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.fork.ForkedWork;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.step.Step;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** A process that has some rules besides the usual ones. */
public class ToolWork extends ForkedWork {
  private final Function<Step, List<KeyRule>> further;

  public ToolWork(Key key, Function<Step, List<KeyRule>> further) {
    super(key);
    this.further = further;
  }

  @Override
  public final List<KeyRule> rules(
      List<KeyRule> usual, Step step, LogicalEnvironment environment, Settings settings) {
    return Stream.concat(usual.stream(), further.apply(step).stream()).toList();
  }
}
