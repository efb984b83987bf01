package dev.buildsandbox.core.lookup;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.Progress;
import dev.buildsandbox.core.base.RecordFormat;
import dev.buildsandbox.core.base.RowReader;
import dev.buildsandbox.core.base.UnreadableFileException;
import dev.buildsandbox.core.key.Observation;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.remote.Blob;
import dev.buildsandbox.core.remote.Content;
import dev.buildsandbox.core.remote.RemoteFault;
import dev.buildsandbox.core.remote.RemoteSettings;
import dev.buildsandbox.core.remote.RemoteStore;
import dev.buildsandbox.core.remote.Remotes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The two-step look-up on a server whose entries can be written only once. An entry holds either a
 * result, or a larger observation whose present values name the next entry. Results come and go by
 * way of the local cache.
 */
public record SharedResults(CachedResults local, Remotes remotes, RemoteSettings settings) {
  public static final RecordFormat FORMAT = new RecordFormat("shared-entry", 3);
  private static final Pattern BUILD_FILES = Pattern.compile("(^|/)(pom\\.xml$|\\.(mvn|git)(/|$))");
  private static final int MAX_LINKS = 32;
  private static final long MAX_DOCUMENT_BYTES = 256L * 1024 * 1024;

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

  /** The result that fits, without its content. */
  public Optional<KeyedResult> find() {
    try {
      for (int version = FORMAT.version();
          version > 0 && remotes.isUsable(settings.cache());
          version--) {
        Optional<KeyedResult> fit = find(version);
        if (fit.isPresent()
            && !touchesTheBuildItself(fit.get().result())
            && local.filter().accepts(fit.get().result())) {
          return fit;
        }
      }
    } catch (IOException e) {
      remotes.report(settings.cache(), settings, e, local.reporter());
    }
    return Optional.empty();
  }

  /**
   * Nothing but its key bounds what a step without declarations writes, so another machine is not
   * trusted with these.
   */
  private boolean touchesTheBuildItself(StoredResult result) {
    List<String> paths = result.footprint().cleared();
    paths.addAll(result.produced().removed());
    for (String path : result.footprint().wiped()) {
      Path gone = local.action().layout().workspace().resolve(path);
      if (local.action().layout().holdsModule().test(gone)
          || Files.exists(gone.resolve(".git"))
          || Files.exists(gone.resolve(".mvn"))) {
        return true;
      }
    }
    result.outputs().forEach(output -> paths.add(output.path()));
    return paths.stream()
        .anyMatch(
            path ->
                !local.action().declarations().isOutput(path) && BUILD_FILES.matcher(path).find());
  }

  private Optional<KeyedResult> find(int version) throws IOException {
    Observation known = Observation.none();
    for (int links = 0; links < MAX_LINKS; links++) {
      Document document = read(nameOf(local.keys().world().stateOf(known.dependencies()), version));
      if (document == null) {
        break;
      }
      StoredResult result = document.result();
      if (result != null) {
        return Optional.of(fit(document.observation(), result, known));
      }
      known = next(known, document);
    }
    return Optional.empty();
  }

  /** The result that fits, once it is in the local cache. */
  public Optional<KeyedResult> fetch() {
    Optional<KeyedResult> fit = find();
    try {
      if (fit.isPresent()) {
        store().fetch(blobsOf(fit.get()), local.cache().blobs(), local.reporter());
        local.record(fit.get());
      }
      return fit;
    } catch (IOException e) {
      remotes.report(settings.cache(), settings, e, local.reporter());
      return Optional.empty();
    }
  }

  /** Shares a result that is in the local cache, if the settings allow it. */
  public void offer(KeyedResult fit) {
    if (!settings.upload() || !remotes.takesUploads(settings.cache())) {
      return;
    }
    try {
      if (!store().acceptsEntries()) {
        throw new RemoteFault("lets this login only read; unset sandbox.remote.upload");
      }
      Set<Blob> named = blobsOf(fit);
      Progress progress = new Progress(local.reporter(), "uploading");
      Map<Blob, Content> contents = new HashMap<>();
      named.forEach(
          blob -> contents.put(blob, Content.of(local.cache().blobs().pathOf(blob.digest()))));
      store().upload(contents, progress);
      // From the last to the first, so that no link leads nowhere.
      for (Map.Entry<Digest, Document> entry : entriesFor(fit)) {
        byte[] bytes = entry.getValue().toBytes(entry.getKey());
        store().upload(Map.of(Blob.of(bytes), Content.of(bytes)), progress);
        store()
            .writeEntry(
                entry.getKey(),
                Blob.of(bytes),
                entry.getValue().result() == null ? Set.of() : named);
      }
    } catch (IOException e) {
      remotes.reportUpload(settings.cache(), settings, e, local.reporter());
    }
  }

  private Deque<Map.Entry<Digest, Document>> entriesFor(KeyedResult fit) throws IOException {
    Deque<Map.Entry<Digest, Document>> entries = new ArrayDeque<>();
    Observation needed = fit.state().observation();
    Observation known = Observation.none();
    for (int links = 0; links < MAX_LINKS; links++) {
      // The run may have changed what it found, and a tool may have been replaced since.
      ObservedState state =
          local.keys().stateOf(known, new ObservedState(new TreeMap<>(fit.state().states())));
      Digest name = nameOf(state, FORMAT.version());
      Document present = readUnlessEvicted(name);
      if (present != null && present.result() == null) {
        known = next(known, present);
      } else if (known.covers(needed)) {

        entries.addFirst(Map.entry(name, new Document(needed, fit.result())));
        return entries;
      } else {
        known = known.with(needed);
        entries.addFirst(Map.entry(name, new Document(known, null)));
      }
    }
    return new ArrayDeque<>();
  }

  private KeyedResult fit(Observation observation, StoredResult result, Observation known)
      throws IOException {
    if (!result.staysWithin(local.action())) {
      throw RemoteFault.wrong("a path outside the declared outputs");
    }
    if (!known.covers(observation)) {
      throw RemoteFault.wrong("a result that depends on more than its name does");
    }
    ObservedState state = local.keys().world().stateOf(observation.dependencies());
    return new KeyedResult(state.key(local.keys().fingerprint()), state, result);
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
        .add(FORMAT.kind(), Integer.toString(version), state.key(local.keys().fingerprint()).hex())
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
    store().fetch(List.of(blob), local.cache().blobs(), local.reporter());
    try {
      return FORMAT.read(
          local.cache().blobs().pathOf(blob.digest()), rows -> Document.parse(rows, name));
    } catch (UnreadableFileException e) {
      throw RemoteFault.wrong("an entry that is damaged, or names a path outside the outputs");
    }
  }

  private RemoteStore store() throws IOException {
    return remotes.connect(settings.cache(), settings);
  }

  private static Set<Blob> blobsOf(KeyedResult fit) {
    return fit.result().blobs().values().stream().map(Blob::of).collect(Collectors.toSet());
  }
}
