package dev.buildsandbox.core.step;

import dev.buildsandbox.core.base.Digest;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.rules.ToolCaches;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;

/** The modes that run in place, and are cached by what they are seen to find and do. */
public sealed interface Undeclared extends Mode {
  /** What the user adds to the {@link ToolCaches}. */
  List<String> toolCaches();

  @Override
  default void check(Layout layout, Command command, Confinement confinement) {
    confinement.requireNoSandbox();
    command.requireCaptured("<cache>true</cache>");
  }

  @Override
  default Optional<String> whyNotCached(Optional<String> blindSpot) {
    return blindSpot.map(why -> "it has no inputs or outputs, and " + why);
  }

  @Override
  default boolean isPortableInPlace() {
    return true;
  }

  /**
   * The outputs keep these keys apart from those of runs that began without their earlier outputs.
   */
  @Override
  default Map<String, List<String>> keyedSettings(Layout layout) {
    List<String> caches = new ArrayList<>();
    for (String cache : toolCaches()) {
      caches.add(
          cache.startsWith(ToolCaches.ANYWHERE) ? cache : layout.portableName(Path.of(cache)));
    }
    return Map.of("outputs", List.of("observed"), "toolCaches", caches);
  }

  /**
   * An execution of this plugin.
   *
   * @param isAdopted whether it was written for exec-maven-plugin, which creates no build directory
   */
  record Observed(List<String> toolCaches, boolean isAdopted) implements Undeclared {

    @Override
    public List<Path> startingDirectories(Layout layout, Command command) {
      Path file = command.outputFile();
      Path directory = command.workingDirectory();
      return List.of(
          directory,
          file == null ? directory : Directories.parentOf(file),
          isAdopted ? directory : layout.buildDirectory());
    }
  }

  /**
   * A process that another plugin starts.
   *
   * @param arguments a digest of them, in which a temporary file stands for its content
   * @param settings what else that plugin tells it, by the name a user knows it by
   * @param printsResults whether that plugin may do more with what it prints than log it
   */
  record Forked(
      List<String> toolCaches,
      Digest arguments,
      SortedMap<String, String> settings,
      boolean printsResults,
      TestJvm testJvm)
      implements Undeclared {
    @Override
    public String wayOut(ActionId id) {
      return "add %s=%s to .mvn/sandbox.properties"
          .formatted(Setting.ADOPT_EXCLUDE.key(), id.withoutPart().shortName());
    }

    @Override
    public boolean hasStarter() {
      return true;
    }

    @Override
    public List<String> keyedArguments(Command command) {
      return List.of(arguments.hex());
    }

    @Override
    public Map<String, List<String>> keyedSettings(Layout layout) {
      Map<String, List<String>> all = new HashMap<>(Undeclared.super.keyedSettings(layout));
      settings.forEach((name, value) -> all.put(name, List.of(value)));
      return all;
    }
  }
}
