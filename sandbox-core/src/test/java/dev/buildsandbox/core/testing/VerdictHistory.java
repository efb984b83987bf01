package dev.buildsandbox.core.testing;

import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;

/** Plays random changes and builds on {@link TwinProjects}. */
public final class VerdictHistory {
  /** Makes one thing good, fine or bad. */
  public interface Change {
    void to(String value) throws IOException;
  }

  private static final List<String> VALUES = List.of("good", "fine", "bad");

  private final TwinProjects twins;
  private final Random random;
  private final SortedMap<String, Change> changes = new TreeMap<>();
  private final Map<String, List<Knowable>> asked = new TreeMap<>();
  private final List<String> steps = new ArrayList<>();

  /** What is not good. Most of that is soon taken back, or nearly every build would fail. */
  private final Deque<String> spoilt = new ArrayDeque<>();

  public VerdictHistory(TwinProjects twins, long seed, Map<String, Change> further)
      throws IOException {
    this.twins = twins;
    this.random = new Random(seed);
    changes.putAll(further);
    changes.put("unused property", value -> twins.properties.put("unused", value));
    for (Knowable thing : Knowable.values()) {
      changes.put(thing.name(), value -> twins.set(thing, value));
    }
    for (String module : TwinProjects.MODULES) {
      askAnew(module);
    }
  }

  /** Returns how many builds had a hit, only ran their tests, or failed. */
  public Map<String, Integer> play(int builds) throws Exception {
    Map<String, Integer> counts = new TreeMap<>();
    for (int build = 0; build < builds; build++) {
      steps.add((build == 0 ? "" : change()) + surroundings());
      Map<String, String> settings =
          random.nextInt(12) > 0
              ? Map.of()
              : Map.of(random.nextBoolean() ? "sandbox.recheck" : "sandbox.force", "true");
      TwinProjects.Verdict verdict =
          twins.build(
              asked
                  + " "
                  + settings
                  + " after "
                  + steps.subList(Math.max(0, build - 30), build + 1),
              settings);
      counts.merge(
          !verdict.passed() ? "failed" : verdict.hits() > 0 ? "hit" : "ran", 1, Integer::sum);
    }
    return counts;
  }

  private String change() throws IOException {
    if (random.nextInt(12) == 0) {
      return "asks " + askAnew(any(TwinProjects.MODULES));
    }
    boolean mends = !spoilt.isEmpty() && random.nextInt(spoilt.size() + 2) > 0;
    String kind =
        mends
            ? spoilt.removeLast()
            : random.nextBoolean()
                ? any(asked.get(any(TwinProjects.MODULES))).name()
                : any(List.copyOf(changes.keySet()));
    String value = mends ? "good" : VALUES.get(1 + random.nextInt(2));
    if (!mends) {
      spoilt.add(kind);
    }
    changes.get(kind).to(value);
    return kind + "=" + value;
  }

  private String surroundings() {
    int draw = random.nextInt(12);
    if (draw == 0) {
      twins.nextJob();
    } else if (draw < 4) {
      twins.clean();
    }
    return draw == 0 ? " in a new job" : draw < 4 ? " clean" : "";
  }

  private List<Knowable> askAnew(String module) throws IOException {
    List<Knowable> things = new ArrayList<>(List.of(Knowable.values()));
    Collections.shuffle(things, random);
    asked.put(module, things.subList(0, 1 + random.nextInt(6)));
    twins.ask(module, asked.get(module));
    return asked.get(module);
  }

  private <T> T any(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
