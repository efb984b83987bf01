package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.base.Table;
import dev.buildsandbox.core.env.Setting;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.inspect.Doctor;
import dev.buildsandbox.maven.console.Colours;
import dev.buildsandbox.maven.fork.ForkListener;
import dev.buildsandbox.maven.fork.ForkedExecution;
import dev.buildsandbox.maven.inprocess.KnownMojo;
import dev.buildsandbox.maven.project.BuildModule;
import dev.buildsandbox.maven.project.BuildState;
import dev.buildsandbox.maven.project.OtherExecution;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.apache.maven.plugins.annotations.Mojo;
import org.apache.maven.project.MavenProject;

/**
 * Says what this machine supports and how to get the rest, which settings are in force, and how
 * large the cache is.
 */
@Mojo(name = "doctor", aggregator = true, requiresProject = false, threadSafe = true)
public class DoctorMojo extends SandboxMojo {
  @Override
  void run() throws IOException {
    BuildModule module = module();
    Doctor doctor = new Doctor(module.settings(), module.build());
    section("This machine", doctor.machine());
    section("Settings", doctor.settingsInForce());
    section("Other plugins", otherPlugins(module));
    section("Remote", doctor.remotes());
    section("Storage", doctor.storage());
  }

  /** Which of their executions are cached, and which could be. */
  private List<String> otherPlugins(BuildModule top) {
    Table table = new Table();
    for (MavenProject other : session.getProjects()) {
      Settings settings = BuildModule.of(session, other, console()).settings();
      for (ForkedExecution execution : ForkedExecution.in(other, settings)) {
        table.add(
            execution.id().shortName(),
            execution.plugin().getArtifactId(),
            execution.isExcluded(settings)
                ? "left out by " + Setting.ADOPT_EXCLUDE.key()
                : execution.isCovered(settings)
                    ? "cached"
                    : "would be cached with " + execution.known().setting().key() + "=true");
      }
      for (OtherExecution execution : KnownMojo.executionsIn(other)) {
        table.add(
            execution.id().shortName(),
            execution.plugin().getArtifactId(),
            execution.isExcluded(settings)
                ? "left out by " + Setting.ADOPT_EXCLUDE.key()
                : settings.adopts(Setting.ADOPT_MOJOS)
                    ? "cached"
                    : "would be cached with " + Setting.ADOPT_MOJOS.key() + "=true");
      }
    }
    List<String> lines = new ArrayList<>(table.lines());
    if (lines.isEmpty()) {
      return List.of("  None of them starts a process that could be cached.");
    }
    ForkListener.problemWithHook(top)
        .ifPresent(why -> lines.add("  None of them can be cached here, because " + why + "."));
    if (!new BuildState(session).told().contains(ForkListener.LOADED)) {
      lines.add(
          "  That needs this plugin in .mvn/extensions.xml, or with <extensions>true</extensions>.");
    }
    return lines;
  }

  private void section(String title, List<String> lines) {
    getLog().info(Colours.strong(title));
    lines.forEach(getLog()::info);
  }
}
