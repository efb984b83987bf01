package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.base.Words;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.maven.project.BuildReport;
import dev.buildsandbox.maven.project.BuildStep;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import org.apache.maven.plugins.annotations.LifecyclePhase;
import org.apache.maven.plugins.annotations.Mojo;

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
    BuildReport.writeAtEnd(session, console(), this::write);
  }

  private List<BuildStep> selected() throws IOException {
    return BuildStep.select(
        stepsIn(session.getProjects()), module().settings().text(Setting.ACTION));
  }

  private void write() throws IOException {
    List<BuildStep> steps = selected();
    BuildReport.write(
        session,
        steps.stream()
            .flatMap(step -> BuildReport.read(step.manifest(), console()).stream())
            .toList(),
        console());
    List<String> absent =
        steps.stream()
            .filter(step -> !Files.exists(step.manifest()))
            .map(step -> step.id().shortName())
            .toList();
    if (!absent.isEmpty()) {
      console().info("Not in it, because they have not run: " + Words.some(absent, 5) + ".");
    }
  }
}
