package dev.buildsandbox.core.remote;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.files.BlobStore;
import dev.buildsandbox.core.files.Entry;
import dev.buildsandbox.core.step.Output;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A cluster that runs commands. Thread-safe. */
public interface RemoteExecutor extends RemoteStore {
  /**
   * A command that starts in the root of its inputs.
   *
   * @param inputs each with the file that holds its content
   * @param mayReuse whether a result in the server's own cache would do
   */
  record Request(
      List<String> arguments,
      Map<String, String> environment,
      Map<String, String> platform,
      Map<Entry, Path> inputs,
      List<Output> outputs,
      long timeoutMillis,
      boolean cacheable,
      boolean mayReuse) {}

  /** What the server says came of it. Nothing in it is checked or downloaded yet. */
  record Response(
      int exitCode,
      boolean timedOut,
      boolean reused,
      List<Entry> outputs,
      Blob out,
      Blob err,
      String message) {}

  /** Throws if the server is only a cache. */
  void requireExecution() throws IOException;

  /** The store receives any content that the server sends along. */
  Response execute(Request request, BlobStore store, Reporter reporter) throws IOException;
}
