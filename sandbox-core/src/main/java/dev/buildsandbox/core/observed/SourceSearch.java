package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.base.Hasher;
import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.cache.Excerpts;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.ReasonCollector;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.recording.Sieve;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;

/** Shows the rules' readers what they look for in the files that a step has read. Thread-safe. */
final class SourceSearch {
  private final ObservedFiles files;
  private final Secrets secrets;
  private final List<Inference.Reader> readers;
  private final List<Sieve> sieves;
  private final String signature;
  private final Excerpts ofCheckout;
  private final Excerpts ofMachine;

  SourceSearch(KeyedStep keyed, ObservedFiles files, List<Inference.Reader> readers) {
    this.files = files;
    this.secrets = keyed.secrets();
    this.readers = readers;
    this.sieves = readers.stream().map(Inference.Reader::sieve).flatMap(Optional::stream).toList();
    this.signature =
        Hasher.nameFor("sieves", sieves.stream().map(Sieve::signature).toArray(String[]::new));
    this.ofCheckout = keyed.memory().excerpts();
    this.ofMachine = new Excerpts(keyed.world().host().home().excerpts());
  }

  void show(List<PathAccess> sources) throws IOException {
    Workers.forEach(
        sources,
        access -> {
          try {
            show(access);
          } catch (IOException e) {
            // Another step may tidy a tool's cache meanwhile.
            readers.forEach(Inference.Reader::missText);
          }
        });
  }

  /** The same for files that a later step may have changed by now. */
  void showIfUnchanged(List<PathAccess> sources, ReasonCollector changed) throws IOException {
    show(sources);
    for (PathAccess access : sources) {
      if (!access.matches(FileStatus.ifReachable(access.path()))) {
        changed.add(Reason.Kind.FILE_CHANGED, RawPaths.textOf(access.path()));
      }
    }
  }

  void save() {
    ofCheckout.save();
    ofMachine.save();
  }

  static boolean isAsFound(PathAccess access) {
    return access.kind() == PathAccess.Kind.FILE
        && !access.mayHaveChanged()
        && !access.wasChangedByOthers()
        && !access.isInScratchSpace();
  }

  private void show(PathAccess access) throws IOException {
    Path file = access.path();
    Excerpts memory = files.layout().isMirrored(file) ? ofCheckout : ofMachine;
    String name = signature + file;
    boolean isAsFound = isAsFound(access);
    String words = isAsFound ? memory.find(name, access.first()) : null;
    if ("".equals(words)
        || !Files.isRegularFile(file)
        || !Files.isReadable(file)
        || !RawPaths.isText(file)) {
      return;
    }
    boolean wasFound = access.wasRead() && !access.isInScratchSpace() && !files.ignores(file);
    RunText text =
        new RunText(
            wasFound ? RunText.Role.FOUND : RunText.Role.INCIDENTAL,
            secrets.mask(files.layout().nameOf(file)),
            file);
    for (Inference.Reader reader : readers) {
      if (reader.skips(text)) {
        return;
      }
    }
    Consumer<String> all = text.openedBy(readers);
    // The names in a program may follow each other without a break.
    if (!isAsFound || text.isNativeProgram()) {
      new FileText(RunText.OVERLAP, all).read(file);
      return;
    }
    if (words == null) {
      long start = FileStatus.now();
      words = pick(file);
      if (access.matches(FileStatus.of(file)) && secrets.mask(name + words).equals(name + words)) {
        memory.add(name, access.first(), start, words, Files.size(file));
      }
    }
    all.accept(words);
  }

  private String pick(Path file) throws IOException {
    Set<String> words = new TreeSet<>();
    new FileText(
            RunText.OVERLAP,
            piece -> sieves.forEach(sieve -> sieve.picker().accept(piece, words::add)))
        .read(file);
    return String.join("\n", words);
  }
}
