package dev.buildsandbox.core.observed;

import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.env.FileText;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.recording.Inference;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.recording.RunText;
import dev.buildsandbox.core.replay.ObservedFiles;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.trace.FileTrace;
import dev.buildsandbox.core.trace.PathAccess;
import java.io.IOException;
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
  private final KeyedStep keyed;
  private final ObservedFiles files;
  private final List<PathAccess> sources = new ArrayList<>();

  public TextScan(KeyedStep keyed, ObservedFiles files) {
    this.keyed = keyed;
    this.files = files;
  }

  @Override
  public void visit(PathAccess access) {
    if (access.wasReadOrRun() && !files.isOurs(access.path())) {
      sources.add(access);
    }
  }

  public void feed(List<Inference.Reader> readers, RunRecord.Builder record, Path log)
      throws IOException {
    new SourceSearch(keyed, files, readers).show(sources);
    Optional<Path> copies = record.exit().trace().copies();
    if (copies.isPresent()) {
      read(new RunText(RunText.Role.REPLACED, "a file that it changed", copies.get()), readers);
    }
    Workers.forEach(record.produced().written(), output -> readOutput(output, readers));
    read(new RunText(RunText.Role.LOG, "its log", log), readers);
  }

  private void readOutput(Entry output, List<Inference.Reader> readers) throws IOException {
    RunText text =
        new RunText(
            RunText.Role.OUTPUT,
            keyed.secrets().mask(output.path()),
            keyed.layout().workspace().resolve(output.path()));
    Consumer<String> all = text.openedBy(readers);
    all.accept(Value.of(output.path() + " " + output.link()).octets());
    if (output.isFile()) {
      new FileText(RunText.OVERLAP, all).read(text.file());
    }
  }

  private static void read(RunText text, List<Inference.Reader> readers) throws IOException {
    new FileText(RunText.OVERLAP, text.openedBy(readers)).read(text.file());
  }
}
