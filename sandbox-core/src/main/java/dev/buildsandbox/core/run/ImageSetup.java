package dev.buildsandbox.core.run;

import dev.buildsandbox.core.base.AtomicFiles;
import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.isolation.Launch;
import dev.buildsandbox.core.isolation.Sandbox;
import dev.buildsandbox.core.isolation.SandboxDirectory;
import dev.buildsandbox.core.isolation.image.Image;
import dev.buildsandbox.core.isolation.image.ImageStore;
import dev.buildsandbox.core.process.Console;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.resolve.Placement;
import dev.buildsandbox.core.resolve.Resolution;
import dev.buildsandbox.core.step.Confinement;
import dev.buildsandbox.core.step.Option;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Runs an image's setup commands. They get none of the step's files or variables. */
final class ImageSetup implements ImageStore.Setup {

  private final Resolution resolved;
  private final Placement.InImage placement;
  private final SandboxHome home;
  private final Console console;

  ImageSetup(Resolution resolved, Placement.InImage placement, SandboxHome home, Console console) {
    this.resolved = resolved;
    this.placement = placement;
    this.home = home;
    this.console = console;
  }

  @Override
  public void run(Path root) throws IOException {
    Image base = placement.image();
    Confinement confinement = resolved.step().confinement().forSetup();
    SandboxDirectory directory = new SandboxDirectory(AtomicFiles.temporaryIn(home.sandboxes()));
    Sandbox sandbox =
        new Sandbox(
            placement.isolation(),
            directory,
            resolved.layout().workspace(),
            confinement,
            List.of(),
            List.of(),
            root,
            Sandbox.Use.IMAGE_SETUP);
    SortedMap<String, Value> variables =
        new TreeMap<>(Map.of("PATH", Value.of(Image.DEFAULT_PATH), "HOME", Value.of("/root")));
    variables.putAll(base.environment());
    if (base.file(Path.of("/bin/sh")) == null) {
      throw new SandboxException(
          "<setup> commands run with /bin/sh, which the image lacks. Add it, or remove <setup>.");
    }
    try {
      for (String command : placement.spec().setup()) {
        resolved.secrets().masking(console).info("setting up the image: " + command);
        directory.prepareRun();
        Directories.create(directory.work());
        ProcessSpec spec =
            new ProcessSpec(
                List.of(Value.of("/bin/sh"), Value.of("-c"), Value.of(command)),
                variables,
                Path.of("/"));
        int exitCode =
            sandbox
                .launch(spec, Set.of(), Launch.Attachment.NONE)
                .start(
                    resolved.secrets().masking(console.open(false)),
                    resolved.secrets().masking(console.open(true)))
                .await(0)
                .exitCode();
        if (exitCode != 0) {
          throw new SandboxException(
              "the image's setup command '"
                  + command
                  + "' ended with exit code "
                  + exitCode
                  + ". Correct it"
                  + (confinement.has(Option.NETWORK)
                      ? "."
                      : "; if it downloads something, add <network>true</network>."));
        }
      }
    } finally {
      Directories.delete(directory.base());
    }
  }
}
