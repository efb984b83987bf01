package dev.buildsandbox.core.ownership;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/** A random life of a project, with what must hold after each build. */
final class ModelHistory {
  static final String HALF_WRITTEN = "half\n";
  private static final List<String> SOURCES = List.of("src/in/a", "src/in/b", "src/in/c");
  private static final List<String> ELSEWHERE =
      List.of(
          "src/out/a",
          "src/out/b",
          "src/out/c",
          "src/out/hand",
          "src/out/sub/b",
          "src/Main",
          "lib/a/index",
          "lib/stray",
          "docs/new",
          "docs/filed",
          "docs/junk",
          "docs/wake",
          "docs/text");

  private final ModelCheckout checkout;
  private final long seed;
  private final Random random;
  private final Map<ModelAction.Kind, ModelAction> pom = new EnumMap<>(ModelAction.Kind.class);
  private final Deque<String> recent = new ArrayDeque<>();

  /** What the user wrote, or a command made of that, and no command has taken from its place. */
  private final Map<String, String> users = new TreeMap<>();

  /** Generated files that may stay: the log named them, or the plugin cannot know them. */
  private final Set<String> excused = new HashSet<>();

  /**
   * Generated content that the plugin cannot know: of a killed run, or from a stranger's commit.
   */
  private final Set<String> unknown = new HashSet<>();

  private final List<ModelAction> killedInPlace = new ArrayList<>();
  private final Set<String> writtenSinceKill = new HashSet<>();
  private boolean inPlace;
  private boolean killed;
  private int edits;

  ModelHistory(ModelCheckout checkout, long seed) {
    this.checkout = checkout;
    this.seed = seed;
    this.random = new Random(seed);
    Stream.of("src/in/.keep", "src/out/.keep", "docs/.keep", "src/in/a", "src/in/b")
        .forEach(this::write);
    Stream.of(ModelAction.Kind.values())
        .forEach(kind -> pom.put(kind, ModelAction.random(kind, random)));
    inPlace = random.nextInt(3) == 0;
  }

  void follow(int steps) {
    for (int step = 0; step < steps; step++) {
      try {
        do {
          change();
        } while (random.nextInt(3) == 0);
        build();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError(
            String.valueOf(e.getMessage()).replace("\n", "")
                + "\nin step "
                + step
                + " of seed "
                + seed
                + ", after\n"
                + String.join("\n", recent)
                + "\nwith "
                + checkout.files().toString().replace("\n", ""),
            e);
      }
    }
  }

  private void change() {
    ModelAction.Kind kind = pick(List.of(ModelAction.Kind.values()));
    switch (random.nextInt(16)) {
      case 0, 1, 2 -> write(pick(SOURCES));
      case 3 -> delete(pick(SOURCES));
      case 4, 5, 6 -> write(pick(ELSEWHERE));
      case 7 -> delete(pick(ELSEWHERE));
      case 8, 9, 10 -> {
        pom.put(kind, ModelAction.random(kind, random));
        note("configure " + pom.get(kind));
      }
      case 11 -> note("remove " + (pom.size() > 1 ? pom.remove(kind) : null));
      case 12 -> {
        note("clean");
        checkout.clean();
      }
      case 13 -> {
        inPlace = !inPlace;
        note("in place: " + inPlace);
      }
      case 14 -> {
        if (random.nextBoolean() && !killed) {
          becomeClone(random.nextInt(3) > 0);
        }
      }
      default -> {}
    }
  }

  private void becomeClone(boolean sharesCache) {
    note("clone, sharing the cache: " + sharesCache);
    checkout.becomeClone(sharesCache);
    checkout
        .files()
        .forEach(
            (path, content) -> {
              if (!content.equals(users.get(path))) {
                excused.add(path);
                if (!sharesCache) {
                  unknown.add(path + content.replace("+", ""));
                }
              }
            });
  }

  private void build() {
    ModelAction generator = pom.get(ModelAction.Kind.GENERATE);
    if (generator != null
        && generator.inputs().contains("src/out/a")
        && (!checkout.files().containsKey("src/out/a") || !killedInPlace.isEmpty())) {
      generator =
          new ModelAction(
              generator.kind(), generator.id(), List.of("src/in"), generator.outputs(), List.of());
      pom.put(generator.kind(), generator);
    }
    boolean namesA = generator != null && generator.inputs().contains("src/out/a");
    List<ModelAction> actions = List.copyOf(pom.values());
    killed = random.nextInt(12) == 0;
    int running = killed ? 1 + random.nextInt(actions.size()) : actions.size();
    note(
        (killed ? "kill " + actions.get(running - 1).id() : "build")
            + (inPlace ? " in place " : " ")
            + actions.stream()
                .map(action -> action.id() + action.inputs() + action.outputs())
                .toList());
    ModelCheckout.Told told = checkout.build(actions, running, inPlace, killed);
    SortedMap<String, String> files = checkout.files();
    excused.addAll(told.left());
    if (killed && inPlace) {
      killedInPlace.add(actions.get(running - 1));
      files.forEach(
          (path, content) -> {
            if (!content.equals(users.get(path))) {
              unknown.add(path + content.replace("+", ""));
            }
          });
      // A file of the user's that the killed command overwrote is told of, and not rolled back.
      users.keySet().stream()
          .filter(path -> !users.get(path).equals(files.get(path)))
          .forEach(excused::add);
    }
    checkOnlyUsersFilesWereDisplaced(told);
    checkUsersFiles(files, told, killed && inPlace, namesA);
    if (!killed) {
      checkOutputs(files, actions, namesA);
      killedInPlace.clear();
      writtenSinceKill.clear();
    }
  }

  /** Each is in place, or was saved and named because a command wanted its path. */
  private void checkUsersFiles(
      SortedMap<String, String> files, ModelCheckout.Told told, boolean pending, boolean namesA) {
    for (Map.Entry<String, String> written : Map.copyOf(users).entrySet()) {
      String path = written.getKey();
      String content = written.getValue();
      boolean saved = told.displaced().getOrDefault(path, Set.of()).contains(content);
      if (content.equals(files.get(path)) || (pending && !saved)) {
        continue;
      }
      assertThat(saved).as("%s, with %s, is lost", path, content).isTrue();
      boolean afterKill =
          writtenSinceKill.contains(path)
              && killedInPlace.stream().anyMatch(action -> action.holds(path));
      boolean wanted =
          path.matches("src/out/([abc]|sub/b)|lib/.*|docs/(new|junk|text)")
              && !(namesA && killedInPlace.isEmpty() && path.equals("src/out/a"));
      assertThat(wanted || afterKill).as("%s was displaced for no reason", path).isTrue();
      users.remove(path);
    }
    for (String path : List.of("docs/filed", "docs/text")) {
      if (files.containsKey(path) && !pending) {
        users.putIfAbsent(path, files.get(path));
      }
    }
  }

  private void checkOnlyUsersFilesWereDisplaced(ModelCheckout.Told told) {
    told.displaced()
        .forEach(
            (path, contents) ->
                contents.forEach(
                    content ->
                        assertThat(
                                content.matches("(user|USER|half).*\n")
                                    || unknown.contains(path + content.replace("+", "")))
                            .as("%s, with the generated %s, was displaced", path, content)
                            .isTrue()));
  }

  private void checkOutputs(
      SortedMap<String, String> files, List<ModelAction> actions, boolean namesA) {
    ModelAction.Desk fresh = new ModelAction.Desk(users);
    if (namesA) {
      excused.add("src/out/a");
    }
    for (ModelAction action : actions) {
      if (action.kind() == ModelAction.Kind.INSTALL) {
        fresh.files.keySet().removeIf(path -> path.startsWith("lib/"));
        excused.removeIf(path -> path.startsWith("lib/"));
      }
      if (action.kind() == ModelAction.Kind.PACK) {
        for (String path : excused) {
          boolean kept =
              namesA
                  && path.equals("src/out/a")
                  && (users.containsKey(path) || isUnknown(path, files));
          if (files.containsKey(path) && (kept || !fresh.written.contains(path))) {
            fresh.files.put(path, files.get(path));
          }
        }
      }
      if (action.kind() != ModelAction.Kind.TIDY) {
        action.simulate(fresh);
      }
    }
    SortedMap<String, String> actual = new TreeMap<>(files);
    for (String path : Set.copyOf(excused)) {
      boolean kept =
          namesA && path.equals("src/out/a") && (users.containsKey(path) || isUnknown(path, files));
      if (kept || (!fresh.written.contains(path) && !users.containsKey(path))) {
        actual.remove(path);
        fresh.files.remove(path);
      }
      if (!files.containsKey(path)
          || (!kept && fresh.written.contains(path) && !isUnknown(path, files) && !namesA)) {
        excused.remove(path);
      }
    }
    Set<String> paths = new TreeSet<>(actual.keySet());
    paths.addAll(fresh.files.keySet());
    for (String path : paths) {
      assertThat(actual.get(path))
          .as("%s, against a fresh build's", path)
          .isEqualTo(fresh.files.get(path));
    }
  }

  private boolean isUnknown(String path, Map<String, String> files) {
    return unknown.contains(path + String.valueOf(files.get(path)).replace("+", ""));
  }

  private void write(String path) {
    String content = "user " + edits++ + "\n";
    note("write " + path + ": " + content.strip());
    checkout.edit(path, content);
    users.put(path, content);
    writtenSinceKill.add(path);
  }

  private void delete(String path) {
    note("delete " + path);
    checkout.edit(path, null);
    users.remove(path);
  }

  private <T> T pick(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }

  private void note(String event) {
    recent.addLast(event);
    if (recent.size() > Integer.getInteger("model.trace", 14)) {
      recent.removeFirst();
    }
  }
}
