package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Table;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.step.StepId;
import dev.buildsandbox.maven.extension.Adoption;
import dev.buildsandbox.maven.fork.ForkListener;
import dev.buildsandbox.maven.fork.ForkedExecution;
import dev.buildsandbox.maven.init.KnownStamp;
import dev.buildsandbox.maven.inprocess.KnownMojo;
import dev.buildsandbox.maven.inprocess.MojoForecast;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.BuildState;
import dev.buildsandbox.maven.project.ConfiguredMojo;
import dev.buildsandbox.maven.project.ConfiguredStep;
import dev.buildsandbox.maven.project.OtherExecution;
import dev.buildsandbox.maven.project.Prediction;
import dev.buildsandbox.maven.project.Release;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.apache.maven.execution.MavenSession;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.MavenProject;

/**
 * Says before a build which executions will be cached. Each answer is that of the code which
 * decides in the build.
 */
final class Forecast {
  private static final String NOT_LOADED =
      "this plugin is not loaded as an extension. Run mvn "
          + ConfiguredStep.KEY
          + ":"
          + Release.version()
          + ":init";

  private final MavenSession session;

  private final List<Prediction> predictions = new ArrayList<>();
  private final SortedSet<String> otherGoals = new TreeSet<>();
  private final Set<KnownStamp> countedStamps = new LinkedHashSet<>();

  Forecast(MavenSession session, Reporter reporter) {
    this.session = session;

    MavenProject current = session.getCurrentProject();
    try {
      for (MavenProject project : session.getProjects()) {
        session.setCurrentProject(project);
        add(BuildModule.of(session, project, reporter));
      }
    } finally {
      session.setCurrentProject(current);
    }
  }

  List<String> cached() {
    Table table = new Table();
    predictions.stream()
        .filter(one -> one.whyNotCached().isEmpty())
        .forEach(one -> table.add(one.step().shortName(), one.plugin()));
    List<String> lines = new ArrayList<>(table.lines());
    if (!lines.isEmpty() && !countedStamps.isEmpty()) {
      List<KnownStamp> stamps = List.copyOf(countedStamps);
      lines.add(
          "  "
              + KnownStamp.warningOf(stamps)
              + " To ignore that, add "
              + String.join(", ", stamps.stream().map(KnownStamp::keys).toList())
              + " to "
              + Setting.IGNORE_KEYS.key()
              + ".");
    }
    lines.add(
        lines.isEmpty()
            ? "  Nothing."
            : "  A run can still show a cause that no POM does, such as a test that uses a database. The log then names it.");
    return lines;
  }

  /** Those with one cause stand together. */
  List<String> notCached() {
    Map<String, Table> byCause = new LinkedHashMap<>();
    for (Prediction one : predictions) {
      one.whyNotCached()
          .ifPresent(
              why ->
                  byCause
                      .computeIfAbsent(why, none -> new Table())
                      .add(
                          one.step().shortName(),
                          one.plugin(),
                          why.lines().findFirst().orElse("")));
    }
    List<String> lines = new ArrayList<>();
    byCause.forEach(
        (why, table) -> {
          lines.addAll(table.lines());
          // A cause of several lines ends in what to paste.
          why.lines().skip(1).forEach(lines::add);
        });
    if (!otherGoals.isEmpty()) {
      lines.add(
          "  These goals are not cached, because this release does not know their work: "
              + String.join(", ", otherGoals)
              + ".");
      lines.add(
          "  If one of them only starts an outside tool, name its plugin in "
              + Setting.ADOPT_INCLUDE.key()
              + ".");
    }
    return lines.isEmpty() ? List.of("  Nothing.") : lines;
  }

  private void add(BuildModule module) {
    String ignored = module.settings().text(Setting.IGNORE_KEYS);
    KnownStamp.in(List.of(module.project())).stream()
        .filter(stamp -> !ignored.contains(stamp.keys()))
        .forEach(countedStamps::add);
    for (ConfiguredStep own : ConfiguredStep.in(List.of(module.project()))) {
      if (isBound(own.execution())) {
        boolean isAdopted =
            ConfiguredStep.asElement(own.execution().getConfiguration())
                    .getChild(ConfiguredStep.ADOPTED)
                != null;
        predictions.add(
            new Prediction(
                own.id(),
                isAdopted ? "exec-maven-plugin" : ConfiguredStep.ARTIFACT,
                OwnMojo.whyNotCached(session, own)));
      }
    }

    for (OtherExecution other : OtherExecution.in(module.project(), plugin -> ".*")) {
      PluginExecution execution =
          other.plugin().getExecutions().stream()
              .filter(one -> one.getId().equals(other.execution()))
              .findFirst()
              .orElseThrow();
      if (isBound(execution) && !other.plugin().getKey().equals(ConfiguredStep.KEY)) {
        addOther(module, other, execution);
      }
    }
  }

  private void addOther(BuildModule module, OtherExecution other, PluginExecution execution) {
    Plugin plugin = other.plugin();
    Optional<ForkedExecution> forked =
        ForkedExecution.of(
            module.project(), plugin, other.execution(), other.goal(), module.settings());
    Optional<OtherExecution> inside = KnownMojo.stepOf(other);
    if (plugin.getKey().equals(ConfiguredStep.EXEC_PLUGIN)) {
      predict(
          BuildModule.idOf(module.project(), other.execution()),
          plugin,
          () ->
              Adoption.obstacleIn(execution, other.goal())
                  .or(() -> Adoption.whySwitchedOff(module.settings()))
                  .or(
                      () ->
                          Optional.of(
                              "its execution has the goal exec too. Give each an <execution> of its own")));
    } else if (forked.isPresent()) {
      predict(
          forked.get().id(),
          plugin,
          () -> forked.get().whyNotCached(module, () -> configured(other).mojo()));
    } else if (inside.isPresent()) {
      predict(
          inside.get().id(),
          plugin,
          () -> MojoForecast.whyNotCached(inside.get(), module, () -> configured(inside.get())));
    } else {
      otherGoals.add(OtherExecution.prefixOf(plugin) + ":" + other.goal());
    }
  }

  private void predict(StepId step, Plugin plugin, Supplier<Optional<String>> whyNotCached) {
    Optional<String> why;
    try {
      why =
          new BuildState(session).told().contains(ForkListener.LOADED)
              ? whyNotCached.get()
              : Optional.of(NOT_LOADED);
    } catch (SandboxException e) {
      why = Optional.of("its plugin could not be asked: " + e.getMessage());
    }
    predictions.add(new Prediction(step, plugin.getArtifactId(), why));
  }

  private ConfiguredMojo configured(OtherExecution other) {
    return ConfiguredMojo.of(session, other.plugin(), other.goal(), other.execution());
  }

  /**
   * Whether the default lifecycle runs it. A POM switches an inherited execution off by a phase
   * that does not exist.
   */
  private static boolean isBound(PluginExecution execution) {
    return execution.getPhase() == null || !ConfiguredStep.isElsewhere(execution.getPhase());
  }
}
