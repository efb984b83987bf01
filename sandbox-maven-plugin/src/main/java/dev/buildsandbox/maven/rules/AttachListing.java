package dev.buildsandbox.maven.rules;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.process.TracerOptions;
import dev.buildsandbox.core.trace.FileTrace;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;

/** Ignores the listing of /tmp and the files by which Mockito attaches to its own JVM. */
public final class AttachListing implements KeyRule {
  private static final Path TEMP = Path.of("/tmp");
  private static final List<String> FILES = List.of("/tmp/.java_pid", "/.attach_pid");

  @Override
  public String name() {
    return "attach-listing";
  }

  @Override
  public String unsoundIf() {
    return "The program that attaches also uses that listing for something else.";
  }

  @Override
  public TracerOptions adjust(TracerOptions options) {
    return options.withResolver("bytebuddy.agent.Attacher");
  }

  @Override
  public boolean ignores(Path path) {
    return Words.containsAny(path.toString(), FILES);
  }

  @Override
  public Optional<FileTrace> filter(FileTrace trace) throws IOException {
    AtomicBoolean hasAttached = new AtomicBoolean();
    trace.forEach(
        access ->
            hasAttached.compareAndSet(false, access.triedToWrite() && ignores(access.path())));
    return hasAttached.get()
        ? Optional.of(
            trace.filtered(
                access ->
                    access.path().equals(TEMP) && !access.wasUsedInFull()
                        ? access.unlisted()
                        : access))
        : Optional.empty();
  }
}
