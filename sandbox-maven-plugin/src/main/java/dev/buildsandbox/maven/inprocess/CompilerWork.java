package dev.buildsandbox.maven.inprocess;

import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.files.RelativePaths;
import dev.buildsandbox.core.key.KeyRule;
import dev.buildsandbox.core.key.Reason;
import dev.buildsandbox.core.run.KeyedStep;
import dev.buildsandbox.core.run.Miss;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.core.step.Step;
import dev.buildsandbox.core.thread.CallKey;
import dev.buildsandbox.core.thread.StepProperties;
import dev.buildsandbox.core.thread.ThreadWork;
import dev.buildsandbox.maven.rules.JarPart;
import dev.buildsandbox.maven.rules.ToolRules;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** A call of javac inside Maven. */
final class CompilerWork extends ThreadWork {
  static final String NAME = "javac";

  private static final String CLASS_PATH = "classpathEntries";
  private static final String MODULE_PATH = "modulepathEntries";
  private static final String PROCESSOR_PATH = "processorPathEntries";

  private static final String CLASSES = "outputLocation";
  private static final String GENERATED = "generatedSourcesDirectory";

  /** The fields of the compiler's configuration whose files the rules need to know. */
  static final List<String> PATHS =
      List.of(CLASS_PATH, MODULE_PATH, PROCESSOR_PATH, CLASSES, GENERATED);

  private static final Map<String, String> WHEN_CHANGED =
      Map.of(
          CLASS_PATH,
          "the class path changed",
          MODULE_PATH,
          "the module path changed",
          PROCESSOR_PATH,
          "the path of the annotation processors changed",
          "sourceFiles",
          "the list of sources changed",
          "sourceLocations",
          "the source directories changed",
          "customCompilerArguments",
          "the compiler's arguments changed");

  private final ListedPackages packages;

  CompilerWork(CallKey key, StepProperties properties, ListedPackages packages) {
    super(key, properties);
    this.packages = packages;
  }

  @Override
  public List<KeyRule> rules(
      List<KeyRule> usual, Step step, LogicalEnvironment environment, Settings settings) {
    List<KeyRule> rules = super.rules(usual, step, environment, settings);
    rules.addAll(
        ToolRules.ofCompiler(
            compiledAgainst(),
            jar -> key().paths(MODULE_PATH).contains(jar) ? Optional.empty() : packages.all(),
            step,
            environment));
    return rules;
  }

  /** The jar of an annotation processor is run, and so counts whole. */
  private List<Path> compiledAgainst() {
    return Stream.concat(key().paths(CLASS_PATH).stream(), key().paths(MODULE_PATH).stream())
        .filter(
            entry -> !key().paths(PROCESSOR_PATH).contains(entry) && !key().code().contains(entry))
        .distinct()
        .toList();
  }

  @Override
  protected List<Path> emptiedDirectories() {
    return Stream.concat(key().paths(CLASSES).stream(), key().paths(GENERATED).stream()).toList();
  }

  /** The Mojo has removed the classes itself, so that is no news. */
  private boolean isAboutItsOutputs(Reason reason, Layout layout) {
    return switch (reason.kind()) {
      case OUTPUT_CHANGED -> true;
      case LISTING_CHANGED, INPUT_REMOVED ->
          emptiedDirectories().stream()
              .anyMatch(
                  directory ->
                      RelativePaths.isAtOrBelow(
                          reason.name().replaceFirst("/$", ""), layout.nameOf(directory)));
      default -> false;
    };
  }

  @Override
  public Miss explain(KeyedStep keyed, Miss miss) {
    List<Reason> reasons = new ArrayList<>();
    for (Reason reason : miss.reasons()) {
      String plainer =
          reason.kind() == Reason.Kind.SETTINGS_CHANGED ? WHEN_CHANGED.get(reason.name()) : null;
      reasons.add(
          plainer == null
              ? JarPart.withNameOfJar(reason, compiledAgainst(), keyed.layout())
              : reason.worded(plainer));
    }
    List<Reason> others =
        reasons.stream().filter(reason -> !isAboutItsOutputs(reason, keyed.layout())).toList();
    return new Miss(others.isEmpty() ? reasons : others, miss.earlier());
  }
}
