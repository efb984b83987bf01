package dev.buildsandbox.maven.mojo;

import dev.buildsandbox.core.inspect.Doctor;
import dev.buildsandbox.maven.console.Colours;
import dev.buildsandbox.maven.project.BuildModule;
import java.io.IOException;
import java.util.List;
import org.apache.maven.plugins.annotations.Mojo;

/**
 * Says what this machine supports and how to get the rest, which settings are in force, how large
 * the cache is, and which executions will be cached.
 */
@Mojo(name = "doctor", aggregator = true, requiresProject = false, threadSafe = true)
public class DoctorMojo extends SandboxMojo {
  @Override
  void run() throws IOException {
    BuildModule module = module();
    Doctor doctor = new Doctor(module.settings(), module.build());
    section("This machine", doctor.machine());
    section("Settings", doctor.settingsInForce());

    section("Remote", doctor.remotes());
    section("Storage", doctor.storage());
    if (project.getBasedir() != null) {
      Forecast forecast = new Forecast(session, console());
      section("Will be cached", forecast.cached());
      section("Will not be cached", forecast.notCached());
    }
  }

  private void section(String title, List<String> lines) {
    getLog().info(Colours.strong(title));
    lines.forEach(getLog()::info);
  }
}
