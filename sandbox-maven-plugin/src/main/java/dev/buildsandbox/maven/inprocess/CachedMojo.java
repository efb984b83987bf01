package dev.buildsandbox.maven.inprocess;

import dev.buildsandbox.core.thread.ThreadWork;
import dev.buildsandbox.maven.project.OtherExecution;
import java.io.IOException;
import java.util.TreeMap;
import org.apache.maven.plugin.Mojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.apache.maven.plugin.logging.Log;

/** Stands in for a {@link KnownMojo}, and runs it as a step. */
final class CachedMojo implements Mojo {
  private final Mojo original;
  private final RunningMojo running;
  private final LoaderHistory history;

  CachedMojo(Mojo original, RunningMojo running, LoaderHistory history) {
    this.original = original;
    this.running = running;
    this.history = history;
  }

  Mojo original() {
    return original;
  }

  @Override
  public void execute() throws MojoExecutionException, MojoFailureException {
    MojoInputs inputs = new MojoInputs(running);
    if (inputs.isSkipped()) {
      original.execute();
      return;
    }
    LoaderHistory.Turn turn = history.next(running.id());
    MojoCall call = new MojoCall(original, running, turn::begin);
    try {
      running.run(() -> plan(inputs, turn), call, turn);
    } catch (MojoExecutionException | MojoFailureException | RuntimeException e) {
      throw e;
    } catch (Exception e) {
      throw new MojoExecutionException(e.getMessage(), e);
    }
  }

  private ThreadWork plan(MojoInputs inputs, LoaderHistory.Turn turn) throws IOException {
    String name =
        OtherExecution.prefixOf(running.execution().getPlugin())
            + ":"
            + running.execution().getGoal();
    return new MojoWork(
        running.keyOf(name, inputs.describe(), new TreeMap<>(), turn.earlierResults()),
        CalledStep.propertiesOfBuild(running.module(), running.session(), running.project()),
        turn::ranBefore);
  }

  @Override
  public void setLog(Log log) {
    original.setLog(log);
  }

  @Override
  public Log getLog() {
    return original.getLog();
  }
}
