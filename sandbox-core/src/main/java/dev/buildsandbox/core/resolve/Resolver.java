package dev.buildsandbox.core.resolve;

import dev.buildsandbox.core.base.Reporter;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.env.EnvironmentSpec;
import dev.buildsandbox.core.env.LogicalEnvironment;
import dev.buildsandbox.core.env.PerRunVariables;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.files.DigestIndex;
import dev.buildsandbox.core.files.Disk;
import dev.buildsandbox.core.isolation.Machine;
import dev.buildsandbox.core.isolation.image.Image;
import dev.buildsandbox.core.ownership.OutputClaims;
import dev.buildsandbox.core.ownership.OutputLinks;
import dev.buildsandbox.core.ownership.OwnershipStore;
import dev.buildsandbox.core.step.Action;
import dev.buildsandbox.core.step.Command;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Works out what an action's declarations mean here and now. */
public record Resolver(
    Action action,
    Settings settings,
    SandboxHome home,
    DigestIndex hostIndex,
    OutputClaims claims,
    Machine machine) {
  public Preparation prepare(Placement placement) throws IOException {
    LogicalEnvironment environment = environment(action, settings, placement.image());

    boolean onWorker = placement instanceof Placement.OnWorker;
    Program program =
        onWorker ? Program.onWorker(action) : Program.find(action, environment, settings.process());
    List<Path> named =
        placement.image() == null
            ? action.mode().upFront(ArgumentPaths.hostFiles(action, settings, home))
            : List.of();
    Tools tools =
        onWorker
            ? Tools.forWorker(action, program, named)
            : Tools.of(action, program, named, environment, settings);
    List<Path> implied = new ArrayList<>(tools.asInputs());
    implied.addAll(GitPointers.repositories(action.declarations().inputs()));
    implied.addAll(action.command().classpath());
    new OutputLinks(action, home.root()).requireHarmless();
    return new Preparation(
        placement,
        environment,
        program,
        tools,
        action.mode().upFront(implied),
        whyFilesUnobserved(placement));
  }

  /** The index holds the digests of the workspace's files. */
  public Resolution resolve(
      Preparation prepared, Inputs.JarDigests jars, Disk disk, DigestIndex index, Reporter console)
      throws IOException {
    Reporter reporter = prepared.environment().secrets().masking(console);
    OwnershipStore records = new OwnershipStore(action, home, disk, reporter);
    records.recognise(index);
    InputFilter filter = new InputFilter(action, records.current(), claims, home, disk);
    Inputs inputs =
        Inputs.take(action, prepared.implied(), filter, jars, disk, index, hostIndex, reporter);
    return new Resolution(
        action,
        prepared.placement(),
        prepared.environment(),
        prepared.program(),
        prepared.tools(),
        prepared.whyFilesUnobserved().isEmpty() ? inputs.withClassesKeyedByUse(action) : inputs,
        records,
        disk,
        prepared.whyFilesUnobserved());
  }

  private Optional<String> whyFilesUnobserved(Placement placement) throws IOException {
    if (settings.whyFilesUnobserved().isPresent()) {
      return settings.whyFilesUnobserved();
    }
    if (placement instanceof Placement.OnWorker) {
      return Optional.of("it ran on a remote worker");
    }
    // A setuid program loses its privilege under observation, as it does at an enforced level.
    return action.isCacheable() || placement.isEnforced()
        ? machine.problemWithTracer()
        : Optional.of("the action is not cached");
  }

  /** The logical environment, given the variables of the image if there is one. */
  public static LogicalEnvironment environment(
      Action action, Settings settings, @Nullable Image image) {
    Command command = action.command();
    Map<String, Value> ofImage = new HashMap<>();
    if (image != null) {
      // The host's PATH means nothing in an image.
      ofImage.put("PATH", Value.of(Image.DEFAULT_PATH));
      ofImage.putAll(image.environment());
    }
    return action
        .environment()
        .resolve(
            new EnvironmentSpec.Context(
                action.mode().defaultBase(),
                !action.mode().isInteractive(),
                command.executable(),
                command.workingDirectory(),
                realHome(settings),
                action.mode().isPortableInPlace() ? PerRunVariables.of(settings) : null),
            settings.valueSources(ofImage));
  }

  public static Path realHome(Settings settings) {
    Value variable = settings.process().get("HOME");
    List<Path> named =
        SearchPath.directories(variable == null ? "" : variable.text(), settings.userHome());
    return named.size() == 1 ? named.get(0) : settings.userHome();
  }
}
