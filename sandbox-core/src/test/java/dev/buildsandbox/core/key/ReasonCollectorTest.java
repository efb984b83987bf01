package dev.buildsandbox.core.key;

import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.files.Entry;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ReasonCollectorTest {
  private final ReasonCollector collector = new ReasonCollector();

  private static Entry file(String path, int size) {
    return Entry.file(path, Digest.of(new byte[size]), size, false);
  }

  private static ObservedState state(Map<String, String> variables, Map<String, String> tools) {
    ObservedState state = ObservedState.empty();
    variables.forEach(
        (name, value) ->
            state.states().put(new Dependency.VariableValue(name), State.Token.parse(value)));
    tools.forEach(
        (name, value) ->
            state.states().put(new Dependency.ToolContent(name), State.Token.parse(value)));
    return state;
  }

  @Test
  void reasonsComeInTheOrderOfTheirWorth() {
    collector.compareInputs(
        List.of(file("a", 1), file("b", 1), file("c", 1)),
        List.of(file("b", 1), file("c", 2), file("d", 1)));
    collector.compare(
        state(Map.of("A", "1", "B", "1"), Map.of("/cc", "1")),
        state(Map.of("A", "2", "B", "1"), Map.of("/cc", "2")));
    assertThat(collector.reasons())
        .extracting(Reason::describe)
        .containsExactly(
            "variable A changed",
            "input c changed",
            "input d was added",
            "input a was removed",
            "tool /cc changed");
    assertThat(Reason.summarize(collector.reasons())).endsWith("input c changed and 3 more");
  }

  @Test
  void aMovedCheckoutIsToldOnceAndInPlainWords() {
    for (String root : List.of(RelocatableRoots.WORKSPACE, RelocatableRoots.ABOVE)) {
      collector.stateDiffers(
          Dependency.RootPath.of(root), new State.Value("/a"), new State.Value("/b"));
    }
    assertThat(Reason.summarize(collector.reasons()))
        .isEqualTo("the checkout's path changed, and the result depends on it");
  }

  @Test
  void theAdviceOfTheLastRunIsNotRepeated() {
    collector.add(
        new Reason(Reason.Kind.NOT_CACHEABLE, "it reached a server. Add a line").inLaterBuild());
    assertThat(Reason.summarize(collector.reasons())).isEqualTo("the last run was not cached");
  }

  @Test
  void aVariableThatIsGoneIsNotAlsoCalledChanged() {
    collector.compare(state(Map.of("A", "1"), Map.of()), state(Map.of("A", "absent"), Map.of()));
    assertThat(collector.reasons()).isEmpty();
  }
}
