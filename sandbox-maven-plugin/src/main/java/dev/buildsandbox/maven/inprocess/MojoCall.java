package dev.buildsandbox.maven.inprocess;

import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.thread.Call;
import dev.buildsandbox.core.thread.Tap;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.maven.plugin.Mojo;
import org.apache.maven.plugin.MojoExecutionException;
import org.apache.maven.plugin.MojoFailureException;
import org.jspecify.annotations.Nullable;

/** The run of a whole Mojo, with its lines in the log and its changes to the module. */
final class MojoCall implements Call<Boolean> {
  private final Mojo mojo;
  private final RunningMojo running;
  private final Runnable onRun;
  private @Nullable ProjectState before;

  MojoCall(Mojo mojo, RunningMojo running, Runnable onRun) {
    this.mojo = mojo;
    this.running = running;
    this.onRun = onRun;
  }

  @Override
  public void prepare(List<Tap> taps) throws ReflectiveOperationException, IOException {
    before = ProjectState.of(running);
    taps.add(Tap.open(LogTap.class, LogTap::install));
  }

  @Override
  public Boolean perform() throws MojoExecutionException, MojoFailureException {
    onRun.run();

    mojo.execute();
    return true;
  }

  @Override
  public List<List<String>> describe(Boolean result)
      throws ReflectiveOperationException, IOException {
    return requireNonNull(before).changesTo(ProjectState.of(running));
  }

  @Override
  public Boolean repeat(List<List<String>> rows) {
    List<String> logged = new ArrayList<>();
    for (List<String> row : rows) {
      if (row.get(0).equals(LogTap.CHANNEL)) {
        logged.add(row.get(1));
      } else {
        ProjectState.apply(row, running);
      }
    }
    LogTap.repeat(logged, running.log());
    return true;
  }
}
