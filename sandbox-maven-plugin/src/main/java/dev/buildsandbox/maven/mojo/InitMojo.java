package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.base.Platform;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.maven.console.Colours;
import dev.buildsandbox.maven.init.Setup;
import dev.buildsandbox.maven.project.Release;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.maven.plugins.annotations.Mojo;

/**
 * Switches on the cache for all that can be cached. It writes or amends two files in .mvn, and
 * never edits a POM.
 */
@Mojo(name = "init", aggregator = true, threadSafe = true)
public class InitMojo extends SandboxMojo {
  @Override
  void run() throws IOException {
    Setup.apply(root(), Release.version(), session.getAllProjects()).forEach(getLog()::info);
    if (!Platform.HERE.isLinux()) {
      getLog()
          .warn(
              "Only Linux lets steps be observed, so on this machine the build runs as before. Your Linux machines and CI jobs get the cache.");
    }
    getLog().info(Colours.strong("Next, run: mvn verify"));
    getLog()
        .info(
            "That build fills the cache, and later ones use it. To see beforehand what will be cached, run: mvn sandbox:doctor");
    getLog().info("Commit both files, so that your colleagues and CI get the cache too.");
  }

  /** A new .mvn would hide one further up, with its extensions and options, so that one is used. */
  private Path root() {
    File used = session.getRequest().getMultiModuleProjectDirectory();
    Path root =
        used != null && new File(used, ".mvn").isDirectory()
            ? used.toPath().toAbsolutePath().normalize()
            : module().layout().workspaceAlias();
    if (root.equals(module().settings().userHome()) && !Files.exists(root.resolve("pom.xml"))) {
      throw new SandboxException(
          "Maven takes the .mvn in your home directory for that of this project, and all your projects share it. Create an empty directory .mvn beside the root POM, and run this goal again.");
    }
    return root;
  }
}
