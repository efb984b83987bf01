package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.base.FreeSpace;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.engine.EndedStep;
import dev.buildsandbox.core.engine.Engine;
import dev.buildsandbox.core.engine.StepContext;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.Outcome;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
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
  private final Fork fork;
  private final Consumer<EndedStep> listener;
  private final Consumer<String> passedOver;
  private final BooleanSupplier isModuleShared;

  public ForkRun(
      StepContext context,
      Fork fork,
      Consumer<EndedStep> listener,
      Consumer<String> passedOver,
      BooleanSupplier isModuleShared) {
    this.context = context;
    this.fork = fork;
    this.listener = listener;
    this.passedOver = passedOver;
    this.isModuleShared = isModuleShared;
  }

  /** Takes the thread for itself, which is interrupted if the starter destroys the process. */
  public void behind(StartedProcess original, StandIn standIn) {
    in(List.of(new Seat(original, standIn)));
  }

  /** There is a seat for the fork's process, and one for each of its companions. */
  void in(List<Seat> seats) {
    try {
      seats.forEach(Seat::take);
      runOrReplay(seats);
    } catch (IOException | SandboxException e) {
      context.console().warn(SandboxException.messageOf(e));
    } finally {
      seats.forEach(seat -> seat.end(StandIn.BROKE_DOWN));
    }
  }

  private void runOrReplay(List<Seat> seats) throws IOException {
    Protocol protocol = fork.protocol();
    StarterInput input = seats.get(0).input();
    input.await(protocol::isData, protocol.patienceMillis());
    if (protocol.isData(input.received())) {
      runPlainly(seats, ForkConsole.HAS_INPUT);
      return;
    }
    ForkConsole console = new ForkConsole(context.console(), seats, fork, isModuleShared);
    EndedStep ended = perform(console);
    Manifest manifest = ended.manifest();
    boolean hasFailed = manifest.outcome() == Outcome.FAILED;
    boolean wasDestroyed = Thread.interrupted();
    console.finishCompanions();
    if (hasFailed && !console.hasBegun() && !wasDestroyed) {
      runPlainly(seats, manifest.error().replaceFirst("\\.$", ""));
      return;
    }
    if (!hasFailed && console.exitCode().isEmpty() && !wasDestroyed) {
      seats.forEach(seat -> finishReplay(seat.input()));
    }
    listener.accept(ended);
    if (hasFailed && console.exitCode().isEmpty() && !wasDestroyed) {
      context.console().warn(manifest.error());
    }
    seats.forEach(seat -> seat.end(console.exitCode().orElse(hasFailed ? StandIn.BROKE_DOWN : 0)));
  }

  private EndedStep perform(ForkConsole console) {
    try {
      LastStart.write(context, (ForkedWork) context.work());
    } catch (IOException e) {
      FreeSpace.warn(context.console(), context.home(), SandboxException.describe(e));
    } catch (RuntimeException e) {
      return new EndedStep(Manifest.failed(context.step().id(), SandboxException.messageOf(e)));
    }
    try {
      return Engine.start(context.with(console));
    } catch (IOException | RuntimeException e) {
      return new EndedStep(Manifest.failed(context.step().id(), SandboxException.messageOf(e)));
    }
  }

  private void finishReplay(StarterInput input) {
    Protocol protocol = fork.protocol();
    input.sendTo(OutputStream.nullOutputStream());
    input.await(protocol::isSatisfied, LAST_INPUT_MILLIS);
    if (protocol.isData(input.received())) {
      throw new SandboxException(
          "it got data on its standard input after an earlier result had been used, which may therefore be wrong. To have it run in every build, %s."
              .formatted(context.work().remedies(context.step().id()).toAlwaysRun()));
    }
  }

  private void runPlainly(List<Seat> seats, String why) throws IOException {
    context.step().manifest().toFile().delete();
    passedOver.accept(why);
    Seat.runPlainly(seats);
  }
}
