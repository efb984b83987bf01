package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.base.SandboxException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * Processes that one starter runs side by side, and among which it shares some work out. Which of
 * them gets which part differs from run to run, so they are one step.
 */
public final class Team {
  /**
   * The starter asks for all at once, so only one that has failed to prepare a process takes this
   * long.
   */
  private static final long GATHERING_MILLIS = 30_000;

  /** What is known of the starter. */
  public interface Plan {
    /**
     * Returns the stand-in with the input that its process is to get. The first call finds out what
     * the work is.
     */
    StandIn admit(StandIn standIn) throws IOException;

    /** How many processes the starter asks for. It is known once one is admitted. */
    int size();

    /** Tells the processes apart in the same way in every run. */
    int numberOf(StartedProcess process);

    /** Throws a {@link SandboxException} with the reason if they cannot be cached. */
    Fork join(List<StartedProcess> processes) throws IOException;
  }

  /** Makes the step. */
  public interface Steps {
    ForkRun of(Fork fork) throws IOException;
  }

  private final Plan plan;
  private final Steps steps;
  private final Consumer<String> passedOver;
  private final List<Seat> seats = new ArrayList<>();
  private boolean isComplete;

  public Team(Plan plan, Steps steps, Consumer<String> passedOver) {
    this.plan = plan;
    this.steps = steps;
    this.passedOver = passedOver;
  }

  /** The thread of the first process is taken for all of them. */
  public void join(StartedProcess process, StandIn standIn) {
    List<Seat> own = List.of(new Seat(process, standIn));
    try {

      Optional<List<Seat>> gathered = gather(process, standIn);
      own = gathered.orElse(own);
      if (gathered.isEmpty()) {
        passedOver.accept(
            "its plugin started a second set of processes, as it does for a second provider");
        runPlainly(own);
      } else if (!own.isEmpty()) {
        run(own);
      }
    } catch (IOException | SandboxException e) {
      passedOver.accept(SandboxException.messageOf(e));
    } finally {
      own.forEach(seat -> seat.end(StandIn.BROKE_DOWN));
    }
  }

  /**
   * Returns all seats to the first process, none to the others, and nothing to one that comes too
   * late.
   */
  private synchronized Optional<List<Seat>> gather(StartedProcess process, StandIn standIn)
      throws IOException {
    if (isComplete) {
      return Optional.empty();
    }
    seats.add(new Seat(process, plan.admit(standIn)));
    notifyAll();
    if (seats.size() > 1) {
      return Optional.of(List.of());
    }
    long end = System.nanoTime() + GATHERING_MILLIS * 1_000_000;
    try {
      while (seats.size() < plan.size() && end - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    isComplete = true;
    seats.sort(Comparator.comparingInt(seat -> plan.numberOf(seat.original())));
    return Optional.of(seats);
  }

  private void run(List<Seat> all) throws IOException {
    ForkRun run;
    try {
      run = steps.of(plan.join(all.stream().map(Seat::original).toList()));
    } catch (IOException | RuntimeException e) {
      passedOver.accept(SandboxException.messageOf(e).replaceFirst("\\.$", ""));
      runPlainly(all);
      return;
    }
    run.in(all);
  }

  private static void runPlainly(List<Seat> all) throws IOException {
    all.forEach(Seat::take);
    Seat.runPlainly(all);
  }
}
