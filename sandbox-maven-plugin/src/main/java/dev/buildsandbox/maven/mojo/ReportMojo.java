package dev.buildsandbox.maven.mojo;

import static java.util.Objects.requireNonNullElse;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxException;
import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.inspect.Report;
import dev.buildsandbox.core.manifest.Manifest;
import dev.buildsandbox.core.manifest.ManifestFiles;
import dev.buildsandbox.core.step.Layout;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.BuildStep;
import dev.buildsandbox.maven.project.SessionEnd;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.project.MavenProject;

/**
 * Writes target/sandbox-report/index.html and report.json for the whole build. Bound to a phase, it
 * does so after the last module.
 */
@Mojo(name = "report", defaultPhase = LifecyclePhase.VERIFY, aggregator = true, threadSafe = true)
public class ReportMojo extends SandboxMojo {
  @Override
  void run() throws IOException {
    // A wrong name is to fail now, and not after the last module.
    selected();
    if (isInvokedDirectly()) {
      write();
      return;
    }
    SessionEnd.then(
        session,
        "report",
        () -> {
          try {
            write();
          } catch (IOException e) {
            console()
                .warn("the sandbox report could not be written: " + SandboxException.messageOf(e));
          }
        });
  }

  private List<BuildStep> selected() throws IOException {
    return BuildStep.select(
        stepsIn(session.getProjects()), module().settings().text(Setting.ACTION));
  }

  private void write() throws IOException {
    List<Manifest> manifests = new ArrayList<>();
    List<String> absent = new ArrayList<>();
    for (BuildStep step : selected()) {
      try {
        if (Files.exists(step.manifest())) {
          manifests.add(ManifestFiles.read(step.manifest()));
        } else {
          absent.add(step.id().shortName());
        }
      } catch (SandboxException e) {
        console().warn(SandboxException.messageOf(e));
      }
    }
    MavenProject top = requireNonNullElse(session.getTopLevelProject(), project);
    Path page =
        new Report(top.getName(), manifests)
            .write(BuildModule.buildDirectoryOf(top).resolve(Layout.REPORT));
    Directories.hideFromScans(Directories.parentOf(page));
    console().info("The report of " + Words.count(manifests.size(), "step") + " is " + page);
    if (!absent.isEmpty()) {
      console().info("Not in it, because they have not run: " + Words.some(absent, 5) + ".");
    }
  }
}
