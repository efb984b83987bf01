package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.isolation.image.Image;
import dev.buildsandbox.core.ownership.OutputClaims;
import dev.buildsandbox.core.ownership.OutputLinks;
import dev.buildsandbox.core.ownership.OwnershipStore;
import dev.buildsandbox.core.step.RunSetup;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Works out what a step's declarations mean here and now. */
public final class Resolver {
  private final Step step;
  private final Settings settings;
  private final SandboxHome home;
  private final DigestIndex hostIndex;
  private final OutputClaims claims;

  public Resolver(
      Step step, Settings settings, SandboxHome home, DigestIndex hostIndex, OutputClaims claims) {
    this.step = step;
    this.settings = settings;
    this.home = home;
    this.hostIndex = hostIndex;
    this.claims = claims;
  }

  /** The program, its interpreters, and the tools that the step lists. */
  public Tools tools(Placement placement, Program program, LogicalEnvironment environment) {
    return placement instanceof Placement.OnWorker
        ? Tools.forWorker(step, program)
        : Tools.of(step, program, environment, settings);
  }

  /**
   * Adds all that a sandbox has to offer and key although the step does not list it, such as its
   * class path.
   */
  public Preparation withImpliedInputs(Preparation prepared) throws IOException {
    List<Path> named =
        prepared.placement().image() == null
            ? ArgumentPaths.hostFiles(step, settings, home)
            : List.of();
    Tools tools =
        prepared.placement() instanceof Placement.OnWorker
            ? prepared.tools().sending(named, step.layout())
            : prepared.tools().offering(named, prepared.program());
    List<Path> implied = new ArrayList<>(tools.asInputs());
    implied.addAll(GitPointers.repositories(step.declarations().inputs()));
    implied.addAll(step.invocation().classpath());
    new OutputLinks(step, home.root()).requireHarmless();
    return prepared.with(tools, implied);
  }

  /** The index holds the digests of the workspace's files. */
  public Resolution resolve(
      Preparation prepared, Inputs.JarDigests jars, Disk disk, DigestIndex index, Reporter console)
      throws IOException {
    Reporter reporter = prepared.environment().secrets().masking(console);
    OwnershipStore records = new OwnershipStore(step, home, disk, reporter);
    records.recognise(index);
    InputFilter filter = new InputFilter(step, records.current(), claims, home, disk);
    Inputs inputs =
        Inputs.take(step, prepared.implied(), filter, jars, disk, index, hostIndex, reporter);
    return new Resolution(
        step,
        prepared.placement(),
        prepared.setup(),
        prepared.environment(),
        prepared.program(),
        prepared.tools(),
        prepared.whyFilesUnobserved().isEmpty()
            ? inputs.withClassesKeyedByUse(step, prepared.implied())
            : inputs,
        records,
        disk,
        prepared.whyFilesUnobserved(),
        prepared.isCacheable());
  }

  /** The logical environment, given the variables of the image if there is one. */
  public static LogicalEnvironment environment(
      Step step, RunSetup setup, Settings settings, @Nullable Image image) {
    Map<String, Value> ofImage = new HashMap<>();
    if (image != null) {
      // The host's PATH means nothing in an image.
      ofImage.put("PATH", Value.of(Image.DEFAULT_PATH));
      ofImage.putAll(image.environment());
    }
    return step.environment()
        .resolve(
            new EnvironmentSpec.Context(
                setup.defaultBase(),
                setup.temp() != RunSetup.Temp.UNCHANGED,
                step.invocation().name(),
                step.invocation().workingDirectory(),
                realHome(settings),
                setup.perRun()),
            settings.valueSources(ofImage));
  }

  public static Path realHome(Settings settings) {
    Value variable = settings.process().get("HOME");
    List<Path> named =
        SearchPath.directories(variable == null ? "" : variable.text(), settings.userHome());
    return named.size() == 1 ? named.get(0) : settings.userHome();
  }
}
