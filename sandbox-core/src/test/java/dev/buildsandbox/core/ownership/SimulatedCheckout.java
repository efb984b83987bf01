package dev.buildsandbox.core.ownership;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.files.Snapshot;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;

/** The rules alone: files and records are maps, and a command is a function. */
final class SimulatedCheckout implements ModelCheckout {
  private static final FileStatus OLD = new FileStatus(0100644, 0, 0, 0, 0);

  /** What a run in place that was killed has left to the next build. */
  private record Journal(ModelAction action, Set<String> before, Map<String, String> saved) {}

  private final Function<ModelAction, OutputScope> scopes;
  private final Random random;
  private final SortedMap<String, String> files = new TreeMap<>();
  private final Map<String, Ownership> records = new TreeMap<>();
  private final Map<String, Ownership> history = new TreeMap<>();
  private final Map<String, Digest> digests = new HashMap<>();
  private final Set<String> claimed = new HashSet<>();
  private Journal journal;
  private Told told;

  SimulatedCheckout(Function<ModelAction, OutputScope> scopes, long seed) {
    this.scopes = scopes;
    this.random = new Random(seed);
  }

  @Override
  public SortedMap<String, String> files() {
    return new TreeMap<>(files);
  }

  @Override
  public void edit(String path, String content) {
    files.compute(path, (key, old) -> content);
  }

  @Override
  public void clean() {
    files.remove("target/all");
    records.values().forEach(record -> record.forget("target/all"));
    if (journal != null && journal.action.kind() == ModelAction.Kind.PACK) {
      journal = null;
    }
  }

  @Override
  public void becomeClone(boolean sharesCache) {
    clean();
    records.clear();
    if (!sharesCache) {
      history.clear();
    }
  }

  @Override
  public Told build(List<ModelAction> pom, int running, boolean inPlace, boolean killed) {
    told = new Told();
    claimed.clear();
    recover(pom.get(0));
    for (String id : List.copyOf(records.keySet())) {
      if (pom.stream().noneMatch(action -> action.id().equals(id))) {
        Decision decision = FormerRule.clear(stateWith(pom.get(0), id, files, Map.of()), 0);
        apply(decision.changes(), Map.of(), new HashMap<>());
        records.put(id, decision.next());
      }
    }
    for (int i = 0; i < running; i++) {
      boolean dies = killed && i == running - 1;
      boolean released;
      do {
        released = perform(pom.get(i), inPlace, dies);
      } while (released && !dies);
    }
    return told;
  }

  /** Returns whether a file that was left out of the inputs has turned out to be the user's. */
  private boolean perform(ModelAction action, boolean inPlace, boolean dies) {
    Ownership own = records.computeIfAbsent(action.id(), id -> new Ownership(List.of()));
    WorkspaceState start = stateWith(action, action.id(), files, Map.of());
    Ownership elsewhere = history.getOrDefault(action.id(), new Ownership(List.of()));
    for (Entry entry : start.provenance().recognised(elsewhere, start.now())) {
      if (action.holds(entry.path()) && !entry.path().startsWith("target/")) {
        own.add(Ownership.Relation.RECOGNISED, entry);
      }
    }
    Map<String, String> inputs = new TreeMap<>(files);
    inputs
        .keySet()
        .removeIf(
            path ->
                action.inputs().stream()
                    .noneMatch(input -> RelativePaths.isAtOrBelow(path, input)));
    List<String> leftOut =
        inputs.keySet().stream()
            .filter(path -> start.scope().leavesOut(path, own) && !claimed.contains(path))
            .toList();
    leftOut.forEach(inputs::remove);
    Decision decision =
        inPlace ? runInPlace(action, inputs, dies) : runStaged(action, inputs, dies);
    if (dies) {
      return false;
    }
    records.put(action.id(), decision.next());

    boolean released =
        leftOut.stream().anyMatch(path -> !decision.next().makes(path) && files.containsKey(path));
    if (!released) {
      decision.result().outputs().stream()
          .map(Entry::path)
          .filter(path -> !inputs.containsKey(path))
          .forEach(claimed::add);
    }
    return released;
  }

  private Decision runStaged(ModelAction action, Map<String, String> inputs, boolean dies) {
    ModelAction.Desk desk = new ModelAction.Desk(inputs);
    action.simulate(desk);
    Decision decision =
        OutputRule.reconcile(
            stateWith(action, action.id(), files, inputs), produced(action, inputs, desk));
    extend(action, decision.next());
    if (dies) {
      // What was recognised is not stored.
      Ownership stored = new Ownership(records.get(action.id()).outputs());
      Ownership both = records.put(action.id(), stored);
      both.paths()
          .forEach(
              path ->
                  stored.addAll(
                      both.at(path).stream()
                          .filter(claim -> claim.relation() != Ownership.Relation.RECOGNISED)
                          .toList()));
      decision.changes().stream()
          .filter(change -> change.note() == Change.Note.LEFT)
          .forEach(change -> told.left().add(change.path()));
    }
    apply(
        decision
            .changes()
            .subList(
                0,
                dies ? random.nextInt(decision.changes().size() + 1) : decision.changes().size()),
        desk.files,
        new HashMap<>());
    return decision;
  }

  private Decision runInPlace(ModelAction action, Map<String, String> inputs, boolean dies) {
    Map<String, String> saved = new TreeMap<>();
    apply(InPlaceRule.beforeRun(stateWith(action, action.id(), files, inputs)), Map.of(), saved);
    Map<String, String> visible = new TreeMap<>(files);
    Map<String, String> before = new TreeMap<>(files);
    before.putAll(saved);
    ModelAction.Desk desk = new ModelAction.Desk(files);
    action.simulate(desk);
    files.clear();
    files.putAll(desk.files);
    if (dies) {
      if (action.kind() == ModelAction.Kind.GENERATE) {
        files.put("src/out/half", ModelHistory.HALF_WRITTEN);
      }
      journal = new Journal(action, visible.keySet(), saved);
      return null;
    }
    visible.keySet().removeIf(path -> !action.holds(path) && !inputs.containsKey(path));
    Decision decision =
        OutputRule.reconcile(
            stateWith(action, action.id(), before, visible), produced(action, visible, desk));
    extend(action, decision.next());
    apply(
        InPlaceRule.afterRun(
            stateWith(action, action.id(), files, visible), entries(saved), decision.changes()),
        Map.of(),
        saved);
    assertThat(saved).as("copies that nobody was told of").isEmpty();
    return decision;
  }

  private void extend(ModelAction action, Ownership next) {
    records.put(action.id(), records.get(action.id()).and(next));
    Ownership known = history.computeIfAbsent(action.id(), id -> new Ownership(List.of()));
    for (String path : next.paths()) {
      known.addAll(
          next.at(path).stream()
              .filter(claim -> next.produced(claim.entry()) && !path.startsWith("target"))
              .toList());
    }
  }

  private void recover(ModelAction first) {
    if (journal != null) {
      List<Change> cleared =
          InPlaceRule.afterKill(
              stateWith(first, first.id(), files, Map.of()),
              item ->
                  journal.action.holds(item.entry().path())
                      && !journal.before.contains(item.entry().path()));
      apply(cleared, Map.of(), new HashMap<>());
      apply(
          InPlaceRule.savedBeforeKill(
              stateWith(first, first.id(), files, Map.of()),
              entries(journal.saved),
              journal.before,
              cleared),
          Map.of(),
          journal.saved);
      journal = null;
    }
  }

  private FileEffects produced(
      ModelAction action, Map<String, String> found, ModelAction.Desk desk) {
    FileEffects produced =
        FileEffects.of(
            desk.written.stream().sorted().map(path -> entry(path, desk.files.get(path))).toList());
    for (String path : found.keySet()) {
      boolean gone = !desk.files.containsKey(path);
      if (gone && action.holds(path)) {
        produced.removed().add(path);
      }
      if ((gone || desk.written.contains(path)) && !desk.read.contains(path)) {
        produced.unread().add(path);
      }
    }
    return produced;
  }

  private void apply(
      List<Change> changes, Map<String, String> contents, Map<String, String> saved) {
    for (Change change : changes) {
      String path = change.path();
      if (change.entry().isDirectory()) {
        continue;
      }
      switch (change.kind()) {
        case WRITE, WRITE_BACK -> files.put(path, contents.get(path));
        case DELETE -> files.remove(path);
        case DISPLACE -> saved.put(path, files.remove(path));
        case COPY_ASIDE -> saved.put(path, files.get(path));
        case PUT_BACK -> files.put(path, saved.remove(path));
        case DROP_COPY -> saved.remove(path);
        case PRUNE, TELL -> {}
        case OVERWRITE, APPEND, DISCARD, SET_MODE ->
            throw new AssertionError("only a replay plans " + change);
      }
      if (change.note() == Change.Note.LEFT) {
        told.left().add(path);
      } else if (change.note() != Change.Note.NONE && saved.containsKey(path)) {
        told.addDisplaced(path, saved.remove(path));
      }
    }
  }

  private WorkspaceState stateWith(
      ModelAction action, String id, Map<String, String> present, Map<String, String> given) {
    Map<String, Snapshot.Item> now = new TreeMap<>();
    present.forEach(
        (path, content) -> {
          now.put(path, new Snapshot.Item(entry(path, content), OLD));
          for (String above = RelativePaths.parentOf(path);
              !above.isEmpty();
              above = RelativePaths.parentOf(above)) {
            now.put(above, new Snapshot.Item(Entry.directory(above), OLD));
          }
        });
    OtherRecords peers =
        new OtherRecords() {
          @Override
          public List<Ownership> siblings() {
            return records.keySet().stream()
                .filter(other -> !other.equals(id))
                .map(records::get)
                .toList();
          }

          @Override
          public List<Ownership> history() {
            return List.copyOf(history.values());
          }
        };
    return new WorkspaceState(
        scopes.apply(action),
        new Provenance(records.getOrDefault(id, new Ownership(List.of())), peers),
        now,
        path -> given.containsKey(path) ? entry(path, given.get(path)) : null);
  }

  private List<Entry> entries(Map<String, String> contents) {
    return contents.keySet().stream().map(path -> entry(path, contents.get(path))).toList();
  }

  private Entry entry(String path, String content) {
    return Entry.file(
        path, digests.computeIfAbsent(content, text -> Digest.of(text.getBytes(UTF_8))), OLD);
  }
}
