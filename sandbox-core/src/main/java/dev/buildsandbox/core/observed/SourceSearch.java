package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.key.ReasonCollector;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;

/** Shows the rules' readers what they look for in the files that a step has read. Thread-safe. */
final class SourceSearch {
  private final ObservedFiles files;
  private final Secrets secrets;
  private final PickedWords words;
  private final List<Inference.Reader> readers;

  SourceSearch(
      ObservedFiles files, Secrets secrets, PickedWords words, List<Inference.Reader> readers) {
    this.files = files;
    this.secrets = secrets;
    this.words = words;
    this.readers = readers;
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

  static boolean isAsFound(PathAccess access) {
    return access.kind() == PathAccess.Kind.FILE
        && !access.mayHaveChanged()
        && !access.wasChangedByOthers()
        && !access.isInScratchSpace();
  }

  private void show(PathAccess access) throws IOException {
    Path file = access.path();
    if ((isAsFound(access) && words.hasNone(access))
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
    if (!isAsFound(access) || text.isNativeProgram()) {
      new FileText(RunText.OVERLAP, all).read(file);
    } else {
      all.accept(words.of(access));
    }
  }
}
