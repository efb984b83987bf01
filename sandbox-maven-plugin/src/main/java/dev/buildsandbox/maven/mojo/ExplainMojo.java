package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.inspect.Inspection;
import dev.buildsandbox.core.inspect.ManifestComparison;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.maven.project.BuildStep;
import java.util.List;
import org.apache.maven.plugins.annotations.Mojo;

/**
 * Says whether each step would run now, and why. -Dsandbox.against=FILE compares with another
 * machine's manifest.
 */
@Mojo(name = "explain", aggregator = true, threadSafe = true)
public class ExplainMojo extends InspectingMojo {
  @Override
  Inspection inspection() {
    return Inspection.EXPLAIN;
  }

  @Override
  List<BuildStep> select(List<BuildStep> all, Settings settings) {
    if (settings.text(Setting.AGAINST).isEmpty()) {
      return super.select(all, settings);
    }
    String ofManifest = ManifestFiles.read(ManifestComparison.fileIn(settings)).step();
    return settings.text(Setting.ACTION).isEmpty()
        ? BuildStep.select(all, ofManifest)
        : super.select(all, settings);
  }

  /** An input that an earlier phase makes is no fault of the build, and is part of the answer. */
  @Override
  void onFailures(List<String> failures) {
    if (!module().settings().text(Setting.AGAINST).isEmpty()) {
      super.onFailures(failures);
    }
    failures.forEach(
        failure -> console().warn(failure.replaceFirst(": ", ": could not run as things are: ")));
  }
}
