package dev.buildsandbox.core.plain;

import dev.buildsandbox.core.declared.DeclaredFiles;
import dev.buildsandbox.core.env.Base;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.key.FileStates;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.key.KeyRules;
import dev.buildsandbox.core.key.NotCached;
import dev.buildsandbox.core.key.OwnSetting;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.resolve.HostFiles;
import dev.buildsandbox.core.resolve.Preparation;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.LocalRun;
import dev.buildsandbox.core.run.OutputPolicy;
import dev.buildsandbox.core.run.Work;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The policy for a step that is not cached. It runs in place in every build, and its files are left
 * to it.
 */
public final class PlainOutputs implements OutputPolicy {
  private final NotCached cause;

  public PlainOutputs(NotCached cause) {
    this.cause = cause;
  }

  /** The flag is that of {@code <cache>}, or null. */
  public PlainOutputs(boolean isCaptured, @Nullable Boolean cache) {
    this(
        Boolean.FALSE.equals(cache)
            ? NotCached.Configured.SWITCHED_OFF
            : isCaptured
                ? NotCached.Configured.NO_DECLARATIONS
                : NotCached.Configured.OUTPUT_NOT_CAPTURED);
  }

  @Override
  public Step admit(Step step, Work work, Settings settings) {
    step.confinement().requireNoSandbox();
    return step;
  }

  @Override
  public boolean remembersRuns() {
    return false;
  }

  @Override
  public Optional<NotCached> whyNotCached(Optional<String> blindSpot) {
    return Optional.of(cause);
  }

  @Override
  public RunSetup setup(Step step, Settings settings) {
    return new RunSetup(
        Base.INHERIT,
        null,
        RunSetup.Temp.UNCHANGED,
        /* hasTerminal= */ true,
        /* leavesRunning= */ true,
        RunSetup.usualProgramBases(step));
  }

  @Override
  public void addTo(Fingerprint.Builder key, Step step, Preparation prepared) {
    key.setting(OwnSetting.WORKSPACE.key, step.layout().workspace().toString());
  }

  @Override
  public List<KeyRule> rules(Step step, Preparation prepared, Settings settings) {
    return List.of();
  }

  @Override
  public FileStates files(Resolution resolved, HostFiles host, KeyRules rules) {
    return new DeclaredFiles(resolved, host, rules);
  }

  @Override
  public RunRecord.Builder record(KeyedStep keyed, LocalRun run) throws IOException {
    return run.performUncollected();
  }
}
