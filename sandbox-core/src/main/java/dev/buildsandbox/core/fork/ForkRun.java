package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.base.FreeSpace;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.engine.Engine;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Runs a step behind a stand-in. Whatever goes wrong before the starter has been told anything, the
 * process runs as it would have without us. The consumers hear what came of it before the starter
 * does.
 */
public final class ForkRun {

  private static final long LAST_INPUT_MILLIS = 30_000;

  private final StepContext context;
  private final StartedProcess original;
  private final Protocol protocol;
  private final Consumer<Manifest> finished;
  private final Consumer<String> passedOver;
  private final BooleanSupplier isModuleShared;

  public ForkRun(
      StepContext context,
      StartedProcess original,
      Protocol protocol,
      Consumer<Manifest> finished,
      Consumer<String> passedOver,
      BooleanSupplier isModuleShared) {
    this.context = context;
    this.original = original;
    this.protocol = protocol;
    this.finished = finished;
    this.passedOver = passedOver;
    this.isModuleShared = isModuleShared;
  }

  /** Makes the run of a process in a module that no other build uses. */
  public ForkRun(
      StepContext context,
      StartedProcess original,
      Protocol protocol,
      Consumer<Manifest> finished,
      Consumer<String> passedOver) {
    this(context, original, protocol, finished, passedOver, () -> false);
  }

  /** Takes the thread for itself, which is interrupted if the starter destroys the process. */
  public void behind(StandIn standIn) {
    StarterInput input = new StarterInput();
    int code = StandIn.BROKE_DOWN;
    try {
      standIn.whenGone(Thread.currentThread()::interrupt);
      input.start(standIn.input());
      code = exitCodeBehind(standIn, input);
    } catch (IOException | SandboxException e) {
      context.console().warn(SandboxException.messageOf(e));
    } finally {
      input.sendTo(OutputStream.nullOutputStream());
      standIn.exit(code);
    }
  }

  private int exitCodeBehind(StandIn standIn, StarterInput input) throws IOException {
    input.await(protocol::isData, protocol.patienceMillis());
    if (protocol.isData(input.received())) {
      return runPlainly(standIn, input, ForkConsole.HAS_INPUT);
    }
    ForkConsole console =
        new ForkConsole(
            context.console(), standIn, input, protocol, original.mergesStreams(), isModuleShared);
    Manifest manifest = perform(console);
    boolean hasFailed = manifest.outcome() == Outcome.FAILED;
    boolean wasDestroyed = Thread.currentThread().isInterrupted();
    if (hasFailed && !console.hasBegun() && !wasDestroyed) {
      return runPlainly(standIn, input, manifest.error().replaceFirst("\\.$", ""));
    }
    if (!hasFailed && console.exitCode().isEmpty()) {
      finishReplay(input);
    }
    finished.accept(manifest);
    if (hasFailed && console.exitCode().isEmpty() && !wasDestroyed) {
      context.console().warn(manifest.error());
    }
    return console.exitCode().orElse(hasFailed ? StandIn.BROKE_DOWN : 0);
  }

  private Manifest perform(ForkConsole console) {
    try {
      LastStart.write(context, (ForkedWork) context.work());
    } catch (IOException e) {
      FreeSpace.warn(context.console(), context.home(), SandboxException.describe(e));
    } catch (RuntimeException e) {
      return Manifest.failed(context.step().id(), SandboxException.messageOf(e));
    }
    try {
      return Engine.run(context.with(console));
    } catch (IOException | RuntimeException e) {
      return Manifest.failed(context.step().id(), SandboxException.messageOf(e));
    }
  }

  private void finishReplay(StarterInput input) {
    input.sendTo(OutputStream.nullOutputStream());
    input.await(protocol::isSatisfied, LAST_INPUT_MILLIS);
    if (protocol.isData(input.received())) {
      throw new SandboxException(
          "it got data on its standard input after an earlier result had been used, which may therefore be wrong. To have it run in every build, %s."
              .formatted(context.work().remedies(context.step().id()).toAlwaysRun()));
    }
  }

  private int runPlainly(StandIn standIn, StarterInput input, String why) throws IOException {
    context.step().manifest().toFile().delete();
    passedOver.accept(why);
    Process process = original.start();
    input.sendTo(process.getOutputStream());
    Thread out = Workers.start("sandbox-out", () -> copy(process.getInputStream(), standIn.out()));
    Thread err = Workers.start("sandbox-err", () -> copy(process.getErrorStream(), standIn.err()));
    try {
      int code = process.waitFor();
      out.join();
      err.join();
      return code;
    } catch (InterruptedException e) {
      process.destroy();
      return StandIn.BROKE_DOWN;
    }
  }

  private static void copy(InputStream from, OutputStream to) {
    try (from) {
      from.transferTo(to);
    } catch (IOException e) {
      // The starter has closed it, and now the process finds that out.
    }
  }
}
