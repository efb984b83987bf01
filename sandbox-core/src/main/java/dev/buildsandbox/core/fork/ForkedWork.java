package dev.buildsandbox.core.fork;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.RowWriter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Workers;
import dev.buildsandbox.core.command.CommandWork;
import dev.buildsandbox.core.command.ProcessOptions;
import dev.buildsandbox.core.key.Fingerprint;
import dev.buildsandbox.core.recording.RunRecord;
import dev.buildsandbox.core.run.CutOffException;
import dev.buildsandbox.core.run.Remedies;
import dev.buildsandbox.core.run.RunContext;
import dev.buildsandbox.core.step.Invocation;
import dev.buildsandbox.core.step.StepId;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * A process that another plugin starts. That plugin takes its streams and its exit code as data.
 */
public class ForkedWork extends CommandWork {
  /**
   * What stands in the key for all that the plugin tells the process.
   *
   * @param arguments a digest of them, in which a temporary file stands for its content
   * @param settings the rest, by the name a user knows it by
   */
  public record Key(Digest arguments, SortedMap<String, String> settings) {}

  /** Makes one kind of such work. */
  public interface Factory {
    ForkedWork create(Key key);
  }

  private final Key key;

  public ForkedWork(Key key) {
    super(ProcessOptions.DEFAULT);
    this.key = key;
  }

  @Override
  public final RunRecord run(RunContext context) throws IOException {
    try {
      RunRecord record = super.run(context);
      record.exemptions().outline().putAll(outline());
      return record;
    } catch (SandboxException e) {
      // A plugin that destroys its process interrupts this thread. So does Ctrl-C, which proves
      // nothing.
      throw Thread.currentThread().isInterrupted() && !Workers.isJvmEnding()
          ? new CutOffException(String.valueOf(e.getMessage()))
          : e;
    }
  }

  @Override
  public final boolean needsOutputInEveryBuild() {
    return true;
  }

  @Override
  public Remedies remedies(StepId id) {
    return Remedies.ofAnotherPlugin(id);
  }

  /**
   * A sentence for the log about hits whose result came from there. Empty unless the plugin's own
   * lines could be taken for those of a run.
   *
   * @param share such as "2 of 3"; empty if all processes of the execution were hits
   */
  public Optional<String> remarkOnHits(Optional<String> share, String origin) {
    return Optional.empty();
  }

  /**
   * What is stored with a result, so that {@link #explain} can name the part of this key that has
   * changed.
   */
  protected SortedMap<String, String> outline() {
    return new TreeMap<>();
  }

  @Override
  protected final void addArgumentsTo(Fingerprint.Builder fingerprint, Invocation invocation) {
    fingerprint.argument(key.arguments().hex());
    for (Map.Entry<String, String> setting : key.settings().entrySet()) {
      fingerprint.list(setting.getKey(), List.of(setting.getValue()));
    }
  }

  /**
   * Writes what {@link LastStart} needs to make this work again. A subclass adds its own rows after
   * these.
   */
  protected void print(RowWriter rows) throws IOException {
    rows.add("arguments", key.arguments().hex());
    rows.addPairs("setting", key.settings());
  }
}
