package dev.buildsandbox.core.thread;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.cache.RunMemory;
import dev.buildsandbox.core.editor.EmptyDirectories;
import dev.buildsandbox.core.engine.EndedStep;
import dev.buildsandbox.core.engine.Engine;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import dev.buildsandbox.core.process.Console;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * Runs a call as a step. Whatever goes wrong before the call has begun, it is made as it would have
 * been without us.
 */
public final class CallRun {
  /** Hears what came of the step, before its caller does. */
  public interface Listener {
    default void ended(EndedStep step) {}

    /** The call is about to be made without the cache. */
    default void passedOver(String why) {}

    /** Why the result of a call that has just ended must not be stored. */
    default Optional<String> disturbance() {
      return Optional.empty();
    }
  }

  private CallRun() {}

  /** Returns or throws what the call does. The context's work is a {@link ThreadWork}. */
  public static <T> T run(StepContext context, Call<T> call, Listener listener) throws Exception {
    ThreadWork work = (ThreadWork) context.work();
    ObservedCall<T> observed = new ObservedCall<>(call);
    work.prepare(observed, listener::disturbance);
    ByteArrayOutputStream record = new ByteArrayOutputStream();
    EndedStep ended = perform(context.with(keeping(record, context.console())), work);
    Manifest manifest = ended.manifest();
    if (observed.hasBegun()) {
      listener.ended(ended);
      T result = observed.outcome();
      if (manifest.outcome() == Outcome.FAILED && call.failureIn(result).isEmpty()) {
        context.console().warn(manifest.error());
      }
      return result;
    }
    String why = manifest.error();
    if (manifest.outcome() != Outcome.FAILED) {
      try {
        T result =
            call.repeat(
                CallRecord.repeatInJvm(CallRecord.parse(record.toByteArray(), context.layout())));
        listener.ended(ended);
        return result;
      } catch (IOException | ReflectiveOperationException e) {
        why = SandboxException.messageOf(e);
      }
    }
    context.step().manifest().toFile().delete();
    listener.passedOver(why.replaceFirst("\\.$", ""));
    return call.perform();
  }

  private static EndedStep perform(StepContext context, ThreadWork work) {
    try {
      work.key().remember(context.step().id(), context.layout(), context.home());
      Path workspace = context.layout().workspace();
      for (Path directory : work.emptiedDirectories()) {
        Directories.create(directory);
      }
      List<String> left =
          work.emptiedDirectories().isEmpty()
              ? List.of()
              : new RunMemory(context.memory())
                  .products().stream()
                      .filter(
                          name ->
                              work.emptiedDirectories().stream()
                                  .anyMatch(
                                      Directories.parentOf(workspace.resolve(name))::startsWith))
                      .toList();
      try (Closeable aside = EmptyDirectories.setAside(workspace, left)) {
        return Engine.start(context);
      }
    } catch (IOException | RuntimeException e) {
      return new EndedStep(Manifest.failed(context.step().id(), SandboxException.messageOf(e)));
    }
  }

  /** A hit prints the record of its call. */
  private static Console keeping(ByteArrayOutputStream record, Console console) {
    return new Console() {
      @Override
      public OutputStream open(boolean error) {
        return record;
      }

      @Override
      public void tell(Line line) {
        console.tell(line);
      }
    };
  }
}
