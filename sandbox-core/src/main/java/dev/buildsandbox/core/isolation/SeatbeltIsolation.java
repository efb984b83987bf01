package dev.buildsandbox.core.isolation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.buildsandbox.core.base.SandboxHome;
import dev.buildsandbox.core.env.SearchPath;
import dev.buildsandbox.core.files.FileStatus;
import dev.buildsandbox.core.process.ProcessSpec;
import dev.buildsandbox.core.step.Level;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The seatbelt level: macOS's own sandbox, which is claimed only where its self-test has passed.
 */
final class SeatbeltIsolation implements Isolation {
  private static final String PROGRAM = "sandbox-exec";
  private static final String NESTED = "sandbox_apply: Operation not permitted";

  private final Launcher launcher;
  private final SandboxHome home;
  private final String searchPath;
  private @Nullable List<Path> userDirectories;

  SeatbeltIsolation(Launcher launcher, SandboxHome home, String searchPath) {
    this.launcher = launcher;
    this.home = home;
    this.searchPath = searchPath;
  }

  @Override
  public Level level() {
    return Level.SEATBELT;
  }

  @Override
  public Optional<String> problem() throws IOException {
    Path program = program();
    FileStatus status = program == null ? null : FileStatus.following(program);
    if (program == null || status == null) {
      return Optional.of("this system has no " + PROGRAM);
    }
    return launcher.remembered(
        String.join(
            " ",
            "SEATBELT",
            System.getProperty("os.version"),
            program.toString(),
            Long.toString(status.changed())),
        () -> Probe.inScratch(home, new SeatbeltTrial(this, program, userDirectories())::runBelow));
  }

  @Override
  public String fix() throws IOException {
    if (program() == null) {
      return "It exists only on macOS. To fall back elsewhere, list more levels, as in <isolation>seatbelt, directory</isolation>.";
    }
    return (problem().orElse("").contains(NESTED)
            ? "Maven itself runs in a sandbox, and macOS allows no second one inside that. "
            : "")
        + "To fall back, write <isolation>seatbelt, directory</isolation>. sandbox:doctor tries it afresh.";
  }

  @Override
  public Optional<String> shortcomingBehind(String output) {
    return output.contains(NESTED)
        ? Optional.of(
            "It tried to start a sandbox of its own, which the isolation seatbelt refuses. Switch that one off, or give up ours")
        : Optional.empty();
  }

  /** No library can be loaded into a program of macOS's own, so its variables are not observed. */
  @Override
  public Launch launch(
      Sandbox sandbox, ProcessSpec command, Set<Launch.Watch> watched, Launch.Attachment attachment)
      throws IOException {
    Set<Launch.Watch> possible = new HashSet<>(watched);
    possible.remove(Launch.Watch.VARIABLES);
    List<String> before =
        new SeatbeltProfile(sandbox, userDirectories()).commandLine(requireNonNull(program()));
    return launcher.launch(
        sandbox, command.behind(before), Launcher.Wrapper.NONE, possible, attachment);
  }

  /** On a Mac it is always the system's own. */
  private @Nullable Path program() {
    return SearchPath.find(
        PROGRAM, SearchPath.directories("/usr/bin" + File.pathSeparator + searchPath, home.root()));
  }

  private synchronized List<Path> userDirectories() throws IOException {
    if (userDirectories == null) {
      List<Path> found = new ArrayList<>();
      for (String name : List.of("DARWIN_USER_TEMP_DIR", "DARWIN_USER_CACHE_DIR")) {
        Process getconf =
            new ProcessBuilder("/usr/bin/getconf", name)
                .redirectError(ProcessBuilder.Redirect.DISCARD)
                .start();
        try (InputStream answer = getconf.getInputStream()) {
          new String(answer.readAllBytes(), UTF_8)
              .lines()
              .filter(line -> line.startsWith("/"))
              .map(Path::of)
              .forEach(found::add);
        }
      }
      userDirectories = found;
    }
    return userDirectories;
  }
}
