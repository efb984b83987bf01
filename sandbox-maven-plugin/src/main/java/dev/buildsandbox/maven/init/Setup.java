package dev.buildsandbox.maven.init;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.maven.project.MavenProject;

/** Switches the plugin on for a build, by the two files in its {@code .mvn}. */
public final class Setup {
  private static final String BUILD_CACHE = "maven-build-cache-extension";

  private Setup() {}

  /** Returns the lines that say what it has done. If one file cannot be amended, neither is. */
  public static List<String> apply(Path root, String version, List<MavenProject> projects)
      throws IOException {
    UsersFile xml = new UsersFile(root.resolve(".mvn/extensions.xml"));
    UsersFile properties = new UsersFile(root.resolve(".mvn/sandbox.properties"));
    ExtensionsFile extensions = new ExtensionsFile(xml, version);
    SettingsFile settings = new SettingsFile(properties);
    List<String> lines = new ArrayList<>();
    lines.add(xml.path() + " " + extensions.amend() + ".");
    lines.add(properties.path() + " " + settings.switchOn() + ".");
    List<KnownStamp> stamps = KnownStamp.in(projects);
    if (settings.offerToIgnore(stamps)) {
      lines.add(
          KnownStamp.warningOf(stamps)
              + " The end of sandbox.properties has a line that ignores it, as a comment. A change to that line runs the tests once more.");
    }
    if (!settings.switchedOff().isEmpty()) {
      lines.add(
          "You have set "
              + String.join(" and ", settings.switchedOff())
              + " to false there, and that stays so.");
    }
    if (extensions.lists(BUILD_CACHE)) {
      lines.add(
          "This build has "
              + BUILD_CACHE
              + " too. The plugin switches that off in each module that has a step of its own.");
    }
    xml.requireWritable();
    properties.requireWritable();
    properties.save();
    xml.save();
    if (!xml.isChanged() && !properties.isChanged()) {
      lines.add("Nothing was changed.");
    }
    return lines;
  }
}
