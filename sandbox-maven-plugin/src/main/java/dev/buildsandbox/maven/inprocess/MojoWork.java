package dev.buildsandbox.maven.inprocess;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.key.OwnSetting;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.Miss;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.thread.CallKey;
import dev.buildsandbox.core.thread.StepProperties;
import dev.buildsandbox.core.thread.ThreadWork;
import dev.buildsandbox.core.trace.PathAccess;
import dev.buildsandbox.maven.rules.RebuiltJars;
import dev.buildsandbox.maven.rules.ToolRules;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** The whole run of a {@link KnownMojo}. */
final class MojoWork extends ThreadWork {
  private final Supplier<Collection<String>> ranBefore;

  MojoWork(CallKey key, StepProperties properties, Supplier<Collection<String>> ranBefore) {
    super(key, properties);
    this.ranBefore = ranBefore;
  }

  @Override
  public List<KeyRule> rules(
      List<KeyRule> usual, Step step, LogicalEnvironment environment, Settings settings) {
    List<KeyRule> rules = super.rules(usual, step, environment, settings);
    rules.addAll(ToolRules.ofMojo(step, environment));
    if (!reachesDependencies()) {
      rules.add(RebuiltJars.anywhere(step.layout()));
    }
    return rules;
  }

  @Override
  protected Collection<String> stepsBefore() {
    return ranBefore.get();
  }

  /**
   * Maven keeps the POMs that it has read in memory, and those of a snapshot's parents can change.
   * CycloneDX only warns of what it cannot download.
   */
  @Override
  protected Optional<String> objectionTo(PathAccess access, Layout layout) {
    Path path = access.path();
    if (!access.wasRead() || layout.isMirrored(path) || !reachesDependencies()) {
      return Optional.empty();
    }
    if (path.toString().endsWith(".lastUpdated")) {
      return Optional.of("a download has failed before, as " + layout.portableName(path) + " says");
    }
    return path.toString().endsWith(".pom")
            && Directories.parentOf(path).toString().endsWith("-SNAPSHOT")
        ? Optional.of(
            "it read "
                + layout.portableName(path)
                + ", and cannot be seen to read the parents of a snapshot")
        : Optional.empty();
  }

  private boolean reachesDependencies() {
    String plugin = key().settings().getOrDefault(OwnSetting.PLUGIN.key, "");
    return KnownMojo.of(plugin.replaceFirst(":[^:]*$", ""))
        .filter(known -> known.reach() == KnownMojo.Reach.DEPENDENCIES)
        .isPresent();
  }

  @Override
  public Miss explain(KeyedStep keyed, Miss miss) {
    return new Miss(
        miss.reasons().stream()
            .map(
                reason ->
                    reason.kind() == Reason.Kind.SETTINGS_CHANGED
                            && reason.name().startsWith("the ")
                        ? reason.worded(reason.name() + " changed")
                        : reason)
            .toList(),
        miss.earlier());
  }
}
