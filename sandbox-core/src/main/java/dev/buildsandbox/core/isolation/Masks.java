package dev.buildsandbox.core.isolation;

import dev.buildsandbox.core.base.Directories;
import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.env.KnownTool;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.env.Settings;
import dev.buildsandbox.core.env.Value;
import dev.buildsandbox.core.step.Step;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The paths that no sandboxed command may read unless it declares them. */
public final class Masks {

  private Masks() {}

  /** Lists the masked paths that exist, with links resolved. The workspace is not among them. */
  public static Set<Path> of(Step step, Settings settings, SandboxHome home) throws IOException {
    List<Path> masks = new ArrayList<>(step.confinement().masked());
    masks.addAll(step.layout().credentials());
    masks.addAll(List.of(Path.of("/run"), home.root(), home.scratch()));
    Set<Path> homes = new HashSet<>(Set.of(settings.userHome()));
    Value variable = settings.process().get("HOME");
    if (variable != null) {
      homes.addAll(SearchPath.directories(variable.text(), settings.userHome()));
    }
    for (Path user : homes) {
      masks.add(user.resolve(".m2/sandbox.properties"));
      for (String name : KnownTool.Paths.LOGINS.all()) {
        masks.add(user.resolve(name));
      }
      for (Path file :
          Files.isReadable(user.resolve(".m2"))
              ? Directories.list(user.resolve(".m2"))
              : List.<Path>of()) {
        if (Directories.nameOf(file).startsWith("settings")
            && Directories.nameOf(file).endsWith(".xml")) {
          masks.add(file);
        }
      }
    }
    Set<Path> existing = new TreeSet<>();
    for (Path mask : masks) {
      // A store that is switched off by a link to /dev/null holds nothing.
      if (Files.exists(mask) && !Directories.real(mask).startsWith("/dev")) {
        existing.add(Directories.real(mask));
      }
    }
    return existing;
  }
}
