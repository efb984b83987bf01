package dev.buildsandbox.core.cache;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.UnreadableFileException;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.key.Keys;
import dev.buildsandbox.core.key.Observation;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.Content;
import dev.buildsandbox.core.remote.RemoteFault;
import dev.buildsandbox.core.remote.RemoteSettings;
import dev.buildsandbox.core.remote.RemoteStore;
import dev.buildsandbox.core.remote.Remotes;
import dev.buildsandbox.core.step.Step;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The two-step look-up on a server whose entries can be written only once. An entry holds either a
 * result, or a larger observation whose present values name the next entry. Results come and go by
 * way of the local cache.
 *
 * <p>A result is withdrawn by a marker, which is an entry whose name follows from that of the
 * result. A later result then takes a third name, which follows from it too.
 */
public final class SharedResults {

  public static final RecordFormat FORMAT = new RecordFormat("shared-entry", 4);
  private static final Pattern BUILD_FILES = Pattern.compile("(^|/)(pom\\.xml$|\\.(mvn|git)(/|$))");
  private static final int MAX_LINKS = 32;
  private static final long MAX_DOCUMENT_BYTES = 256L * 1024 * 1024;

  private final CachedResults local;
  private final Step step;
  private final Keys keys;
  private final BlobStore blobs;
  private final Reporter reporter;
  private final Remotes remotes;
  private final RemoteSettings settings;

  public SharedResults(CachedResults local, Remotes remotes, RemoteSettings settings) {
    this.local = local;
    this.step = local.step();
    this.keys = local.keys();
    this.blobs = local.blobs();
    this.reporter = local.reporter();
    this.remotes = remotes;
    this.settings = settings;
  }

  /** What an entry holds. Without a result, the observation is a link. */
  public record Document(Observation observation, @Nullable StoredResult result) {
    public static Document parse(RowReader rows, Digest name) throws IOException {
      if (!rows.expect("name").equals(name.hex())) {
        throw new IllegalArgumentException("the entry of another name");
      }
      return new Document(
          Observation.parse(rows), rows.next("result") ? StoredResult.parse(rows) : null);
    }

    byte[] toBytes(Digest name) throws IOException {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      FORMAT.write(
          bytes,
          rows -> {
            rows.add("name", name.hex());
            observation.print(rows);
            if (result != null) {
              rows.add("result");
              result.print(rows);
            }
          });
      return bytes.toByteArray();
    }
  }

  /** A result on the server, and the name of the entry that holds it. */
  record Found(Digest name, KeyedResult stored) {}

  /** The result that fits, without its content. */
  public Lookup find(Restoration.Planner planner) {
    Lookup outcome = Lookup.NOTHING;
    try {
      for (int version = FORMAT.version();
          version > 0 && remotes.isUsable(settings.cache());
          version--) {
        List<Found> withdrawn = new ArrayList<>();
        KeyedResult stored =
            find(version, ObservedState.empty(), withdrawn::add).map(Found::stored).orElse(null);
        if (stored == null ? !withdrawn.isEmpty() : local.withdrawals().contain(stored.key())) {
          outcome = Lookup.WITHDRAWN;
        } else if (stored != null && !touchesTheBuildItself(stored.result())) {
          Optional<Restoration> restoration = planner.plan(stored.result());
          if (restoration.isPresent()) {
            return new Lookup.Hit(stored, restoration.get());
          }
        }
      }
    } catch (IOException e) {
      remotes.report(settings.cache(), settings, e, reporter);
    }
    return outcome;
  }

  /** All results that fit the present state, with some of that assumed to be otherwise. */
  List<Found> allThatFit(ObservedState assumed) {
    List<Found> all = new ArrayList<>();
    try {
      for (int version = FORMAT.version();
          version > 0 && remotes.isUsable(settings.cache());
          version--) {
        find(version, assumed, passedOver -> {}).ifPresent(all::add);
      }
    } catch (IOException e) {
      remotes.report(settings.cache(), settings, e, reporter);
    }
    return all;
  }

  /** Returns whether the server has a marker for the result now. */
  boolean withdraw(Found found) {
    try {
      if (settings.upload() && remotes.takesUploads(settings.cache())) {
        requireWriteAccess();
        write(markerOf(found.name()), new Document(Observation.none(), null), Set.of());
        return true;
      }
    } catch (IOException e) {
      remotes.reportUpload(settings.cache(), settings, e, reporter);
    }
    return false;
  }

  /**
   * Nothing but its key bounds what a step without declarations writes, so another machine is not
   * trusted with these.
   */
  private boolean touchesTheBuildItself(StoredResult result) {
    List<String> paths = result.produced().cleared().paths();
    paths.addAll(result.produced().removed());
    for (String path : result.produced().cleared().wiped()) {
      Path gone = step.layout().workspace().resolve(path);
      if (step.layout().holdsModule().test(gone)
          || Files.exists(gone.resolve(".git"))
          || Files.exists(gone.resolve(".mvn"))) {
        return true;
      }
    }
    result.outputs().forEach(output -> paths.add(output.path()));
    return paths.stream()
        .anyMatch(path -> !step.declarations().isOutput(path) && BUILD_FILES.matcher(path).find());
  }

  private Optional<Found> find(int version, ObservedState assumed, Consumer<Found> withdrawn)
      throws IOException {

    Observation known = Observation.none();
    Digest name = nameOf(ObservedState.empty(), version);
    for (int links = 0; links < MAX_LINKS; links++) {
      Document document = read(name);
      if (document == null) {
        break;
      }
      StoredResult result = document.result();
      if (result == null) {
        known = next(known, document);
        name = nameOf(keys.stateOf(known.dependencies(), assumed), version);
        continue;
      }
      requireSound(document.observation(), result, known);
      ObservedState state = keys.stateOf(document.observation().dependencies(), assumed);
      Found found = new Found(name, new KeyedResult(state.key(keys.fingerprint()), state, result));
      if (!isWithdrawn(name)) {
        return Optional.of(found);
      }
      withdrawn.accept(found);
      name = successorOf(name);
    }
    return Optional.empty();
  }

  /** The result that fits, once it is in the local cache. */
  public Lookup fetch(Restoration.Planner planner) {
    Lookup found = find(planner);
    try {
      if (found instanceof Lookup.Hit hit) {
        store().fetch(blobsOf(hit.result()), blobs, reporter);
        local.record(hit.result());
      }
      return found;
    } catch (IOException e) {
      remotes.report(settings.cache(), settings, e, reporter);
      return Lookup.NOTHING;
    }
  }

  /** Shares a result that is in the local cache, if the settings allow it. */
  public void offer(KeyedResult stored) {
    if (!settings.upload() || !remotes.takesUploads(settings.cache())) {
      return;
    }
    try {
      requireWriteAccess();
      Set<Blob> named = blobsOf(stored);
      Progress progress = new Progress(reporter, "uploading");
      Map<Blob, Content> contents = new HashMap<>();
      named.forEach(blob -> contents.put(blob, Content.of(blobs.pathOf(blob.digest()))));
      store().upload(contents, progress);
      // From the last to the first, so that no link leads nowhere.
      for (Map.Entry<Digest, Document> entry : entriesFor(stored)) {
        write(
            entry.getKey(), entry.getValue(), entry.getValue().result() == null ? Set.of() : named);
      }
    } catch (IOException e) {
      remotes.reportUpload(settings.cache(), settings, e, reporter);
    }
  }

  private void requireWriteAccess() throws IOException {
    if (!store().acceptsEntries()) {
      throw new RemoteFault("lets this login only read; unset sandbox.remote.upload");
    }
  }

  private void write(Digest name, Document document, Set<Blob> named) throws IOException {
    byte[] bytes = document.toBytes(name);
    store().upload(Map.of(Blob.of(bytes), Content.of(bytes)), new Progress(reporter, "uploading"));
    store().writeEntry(name, Blob.of(bytes), named);
  }

  private Deque<Map.Entry<Digest, Document>> entriesFor(KeyedResult stored) throws IOException {
    Deque<Map.Entry<Digest, Document>> entries = new ArrayDeque<>();
    Observation needed = stored.state().observation();
    Observation known = Observation.none();
    // The run may have changed what it found, and a tool may have been replaced since.

    Digest name = nameOf(ObservedState.empty(), FORMAT.version());
    for (int links = 0; links < MAX_LINKS; links++) {
      Document present = readUnlessEvicted(name);
      if (present != null && present.result() == null) {
        known = next(known, present);
      } else if (present != null && isWithdrawn(name)) {
        name = successorOf(name);
        continue;
      } else if (known.covers(needed)) {
        entries.addFirst(Map.entry(name, new Document(needed, stored.result())));
        return entries;
      } else {
        known = known.with(needed);
        entries.addFirst(Map.entry(name, new Document(known, null)));
      }
      name = nameOf(keys.stateOf(known.dependencies(), stored.state()), FORMAT.version());
    }
    return new ArrayDeque<>();
  }

  private void requireSound(Observation observation, StoredResult result, Observation known)
      throws RemoteFault {
    if (!local.staysWithinOutputs(result)) {
      throw RemoteFault.wrong("a path outside the declared outputs");
    }
    if (!known.covers(observation)) {
      throw RemoteFault.wrong("a result that depends on more than its name does");
    }
  }

  private boolean isWithdrawn(Digest name) throws IOException {
    return store().readEntry(markerOf(name)) != null;
  }

  private static Digest markerOf(Digest name) {
    return new Hasher().add("withdrawn", name.hex()).finish();
  }

  private static Digest successorOf(Digest name) {
    return new Hasher().add("successor", name.hex()).finish();
  }

  private static Observation next(Observation known, Document link) throws RemoteFault {
    if (known.covers(link.observation())) {
      throw RemoteFault.wrong("a link that leads nowhere new");
    }
    return known.with(link.observation());
  }

  /** The version is part of the name, so that no release meets a format that it does not know. */
  private Digest nameOf(ObservedState state, int version) {
    return new Hasher()
        .add(FORMAT.kind(), Integer.toString(version), state.key(keys.fingerprint()).hex())
        .finish();
  }

  private @Nullable Document readUnlessEvicted(Digest name) throws IOException {
    try {
      return read(name);
    } catch (RemoteFault e) {
      if (e.kind() != RemoteFault.Kind.EVICTED) {
        throw e;
      }
      return null;
    }
  }

  private @Nullable Document read(Digest name) throws IOException {
    Blob blob = store().readEntry(name);
    if (blob == null) {
      return null;
    }
    if (blob.size() == 0 || blob.size() > MAX_DOCUMENT_BYTES) {
      throw RemoteFault.wrong("an entry of " + blob.size() + " bytes");
    }
    store().fetch(List.of(blob), blobs, reporter);
    try {
      return FORMAT.read(blobs.pathOf(blob.digest()), rows -> Document.parse(rows, name));
    } catch (UnreadableFileException e) {
      throw RemoteFault.wrong("an entry that is damaged, or names a path outside the outputs");
    }
  }

  private RemoteStore store() throws IOException {
    return remotes.connect(settings.cache(), settings);
  }

  private static Set<Blob> blobsOf(KeyedResult stored) {
    return stored.result().blobs().values().stream().map(Blob::of).collect(Collectors.toSet());
  }
}
