package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.base.RawPaths;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.Secrets;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * Reads each file that a step without declarations read or wrote once, for all rules that search
 * such files.
 */
public final class TextScan implements FileTrace.Visitor {
  private final ObservedFiles files;
  private final Layout layout;
  private final Secrets secrets;
  private final List<PathAccess> sources = new ArrayList<>();

  public TextScan(ObservedFiles files, Secrets secrets) {
    this.files = files;
    this.layout = files.layout();
    this.secrets = secrets;
  }

  @Override
  public void visit(PathAccess access) {
    if (access.wasReadOrRun() && !files.isOurs(access.path())) {
      sources.add(access);
    }
  }

  public void feed(List<Inference.Reader> readers, RunRecord.Builder record, Path log)
      throws IOException {
    Workers.forEach(
        sources,
        access -> {
          try {
            readSource(access, readers);
          } catch (IOException e) {
            // Another step may tidy a tool's cache meanwhile.
            readers.forEach(Inference.Reader::missText);
          }
        });
    Optional<Path> copies = record.exit().trace().copies();
    if (copies.isPresent()) {
      read(new RunText(RunText.Role.REPLACED, "a file that it changed", copies.get()), readers);
    }
    Workers.forEach(record.produced().written(), output -> readOutput(output, readers));
    read(new RunText(RunText.Role.LOG, "its log", log), readers);
  }

  private void readSource(PathAccess access, List<Inference.Reader> readers) throws IOException {
    Path file = access.path();
    if (!Files.isRegularFile(file) || !Files.isReadable(file) || !RawPaths.isText(file)) {
      return;
    }
    boolean wasFound = access.wasRead() && !access.isInScratchSpace() && !files.ignores(file);
    RunText text =
        new RunText(
            wasFound ? RunText.Role.FOUND : RunText.Role.INCIDENTAL,
            secrets.mask(layout.nameOf(file)),
            file);
    for (Inference.Reader reader : readers) {
      if (reader.skips(text)) {
        return;
      }
    }
    read(text, readers);
  }

  private void readOutput(Entry output, List<Inference.Reader> readers) throws IOException {
    RunText text =
        new RunText(
            RunText.Role.OUTPUT,
            secrets.mask(output.path()),
            layout.workspace().resolve(output.path()));
    Consumer<String> all = open(text, readers);
    all.accept(Value.of(output.path() + " " + output.link()).octets());
    if (output.isFile()) {
      new FileText(RunText.OVERLAP, all).read(text.file());
    }
  }

  private static void read(RunText text, List<Inference.Reader> readers) throws IOException {
    new FileText(RunText.OVERLAP, open(text, readers)).read(text.file());
  }

  private static Consumer<String> open(RunText text, List<Inference.Reader> readers)
      throws IOException {
    List<Consumer<String>> takers = new ArrayList<>();
    for (Inference.Reader reader : readers) {
      takers.add(reader.open(text));
    }
    return piece -> {
      for (Consumer<String> taker : takers) {
        taker.accept(piece);
      }
    };
  }
}
