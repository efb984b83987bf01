package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.key.FileDependency;
import dev.buildsandbox.core.key.FileState;
import dev.buildsandbox.core.key.ObservedState;
import dev.buildsandbox.core.ownership.FileEffects;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.PathNames;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunRecorder;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Reads each file that a step without declarations read or wrote once, for all rules that search
 * such files. What a later step is likely to change is read at once, and the rest is left for
 * later.
 */
final class TextScan implements FileTrace.Visitor {
  /** An output, and what takes its text. */
  private record Output(Entry entry, Consumer<String> readers) {}

  private final KeyedStep keyed;
  private final ObservedFiles files;
  private final PathNames names;
  private final PickedWords words;
  private final long buildStartNanos;
  private boolean readWhatItChanged;
  private final List<PathAccess> sources = new ArrayList<>();
  private final List<PathAccess> lastingSources = new ArrayList<>();

  TextScan(
      KeyedStep keyed,
      ObservedFiles files,
      PathNames names,
      PickedWords words,
      long buildStartMillis) {
    this.names = names;
    this.words = words;
    this.keyed = keyed;
    this.files = files;
    this.buildStartNanos = buildStartMillis * 1_000_000;
  }

  @Override
  public void visit(PathAccess access) {
    readWhatItChanged |=
        access.first().copy() != null && (access.triedToRead() || access.wasEditedInPlace());
    if (access.wasReadOrRun() && !files.isOurs(access.path())) {
      (isLasting(access) ? lastingSources : sources).add(access);
    }
  }

  void feed(RunRecorder recorder, RunRecord.Builder record, Path log) throws IOException {
    List<Inference.Reader> readers = recorder.readers();
    SourceSearch search = new SourceSearch(files, keyed.secrets(), words, readers);
    search.show(sources);
    List<Output> storedAsTheyAre = openOutputs(record.produced(), readers);
    record.later(
        outputs -> {
          search.showIfUnchanged(lastingSources, record.changedMeanwhile());
          words.save();
          Optional<Path> copies = record.exit().trace().copies();
          if (copies.isPresent() && readWhatItChanged) {
            read(
                new RunText(RunText.Role.REPLACED, "a file that it changed", copies.get()),
                readers);
          }
          Set<String> archives = archivesIn(record.state());
          Predicate<Digest> isCopy =
              content ->
                  archives.contains(content.toString()) && files.rules().skipCopiedArchives();
          Workers.forEach(
              storedAsTheyAre,
              output -> {
                if (!isCopy.test(output.entry.digest())) {
                  new FileText(RunText.OVERLAP, output.readers, isCopy)
                      .read(outputs.apply(output.entry));
                }
              });
          read(new RunText(RunText.Role.LOG, "its log", log), readers);
          recorder.concludeFromTexts(record);
          return record;
        });
  }

  /** The digests by which the key holds archives. */
  private static Set<String> archivesIn(ObservedState state) {
    Set<String> digests = new HashSet<>();
    state
        .states()
        .forEach(
            (dependency, found) -> {
              if (dependency instanceof FileDependency.PathState
                  && found instanceof FileState file
                  && file.isFile()
                  && FileText.hasNameOfArchive(dependency.name())) {
                digests.add(file.value());
              }
            });
    return digests;
  }

  /** A build seldom changes what a key holds outside the checkout, if that was there before it. */
  private boolean isLasting(PathAccess access) {
    return !files.layout().isMirrored(access.path())
        && SourceSearch.isAsFound(access)
        && access.first().changed() < buildStartNanos
        && names.of(access) != null;
  }

  /** Returns the outputs that can be read from their copies in the cache, and reads the others. */
  private List<Output> openOutputs(FileEffects produced, List<Inference.Reader> readers)
      throws IOException {
    List<Output> left = Collections.synchronizedList(new ArrayList<>());
    Workers.forEach(
        produced.written(),
        output -> {
          Path file = keyed.layout().workspace().resolve(output.path());
          Consumer<String> all =
              new RunText(RunText.Role.OUTPUT, keyed.secrets().mask(output.path()), file)
                  .openedBy(readers);
          all.accept(Value.of(output.path() + " " + output.link()).octets());
          if (!output.isFile()) {
            return;
          }
          if (produced.appended().contains(output)
              || files.rules().portableFormOf(file).isPresent()) {
            new FileText(RunText.OVERLAP, all).read(file);
          } else if (output.size() > 0) {
            left.add(new Output(output, all));
          }
        });
    return left;
  }

  private static void read(RunText text, List<Inference.Reader> readers) throws IOException {
    new FileText(RunText.OVERLAP, text.openedBy(readers)).read(text.file());
  }
}
