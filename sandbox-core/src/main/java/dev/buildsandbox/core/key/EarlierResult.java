package dev.buildsandbox.core.key;

/**
 * The result of a step that ran before this one in the same class loader, and may have left what it
 * read in a static field.
 */
public record EarlierResult(String name) implements Dependency.OfValue, Dependency.BeyondFiles {
  static final String KIND = "${resultOf}";

  public static EarlierResult of(String step) {
    return new EarlierResult(KIND + "/" + step);
  }

  @Override
  public State stateIn(World world) {

    String key = world.earlierResults().get(step());
    return key == null ? FileState.ABSENT : new State.Value(key);
  }

  @Override
  public Reason whenChanged(State before, State after) {
    String withoutGroup = step().substring(step().indexOf(':') + 1);
    return new Reason(
        Reason.Kind.RESULT_CHANGED,
        withoutGroup,
        "a plugin may remember what it read in an earlier step");
  }

  private String step() {
    return name.substring(name.indexOf('/') + 1);
  }
}
